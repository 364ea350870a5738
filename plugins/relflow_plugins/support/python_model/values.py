"""A digest of a live function, and of everything that it can reach.

A pickle will not do: it names an importable function instead of holding its code, and its bytes vary with the
order of sets, the numbers of notebook cells and the identity of equal strings.
"""

import copyreg
import dis
import hashlib
import logging
import numbers
import sys
from collections.abc import Iterator
from pathlib import Path
from types import CodeType, FunctionType, MappingProxyType, ModuleType
from typing import Any

import numpy as np

from ..models.sources import Sources, is_installed

_PLAIN = (type(None), bool, int, float, complex, str, bytes, type(...), type(NotImplemented))
#: Code that uses these can reach values that it does not name.
_UNFOLLOWABLE = {"globals", "eval", "exec", "__import__"}
_HOLDERS_OF_NUMBERS = {"partial", "method", "DataFrame", "Series"}
_BOOKKEEPING = {
    *("__dict__", "__weakref__", "__module__", "__doc__", "__annotations__", "__firstlineno__", "_abc_impl"),
    *("__dataclass_fields__", "__dataclass_params__", "__slotnames__", "__orig_bases__", "__parameters__"),
}


class Opaque(Exception):
    """Some value cannot be read, so nothing shows whether it has changed."""


class Values:
    """With ``numbers_only``, text and whatever cannot be read are passed over."""

    def __init__(self, *, numbers_only: bool = False) -> None:
        self._numbers_only = numbers_only
        self._hash = hashlib.sha256()
        self._met: dict[int, tuple[int, object]] = {}
        self._attributes: set[str] = set()
        self._modules: dict[str, ModuleType] = {}
        self.sources = Sources()
        #: The user's own modules that define any of the values.
        self.homes: dict[str, ModuleType] = {}

    def digest(self, value: object) -> str:
        self._add(value)
        # Only now is it known which of their attributes the code might ask for.
        done: set[tuple[str, str]] = set()
        while waiting := sorted(set(self._module_attributes()) - done):
            done.update(waiting)
            self._add([(name, vars(self._modules[module])[name]) for module, name in waiting])
        return self._hash.hexdigest()

    def _module_attributes(self) -> Iterator[tuple[str, str]]:
        everything = not self._attributes.isdisjoint({"getattr", "vars", "__dict__"})
        for module_name, module in self._modules.items():
            names = (name for name in vars(module) if not name.startswith("__"))
            yield from ((module_name, name) for name in names if everything or name in self._attributes)

    def _note(self, *facts: object) -> None:
        self._hash.update(ascii(facts).encode())

    def _add(self, value: Any) -> None:
        kind = type(value)
        if kind in _PLAIN:
            if not (self._numbers_only and kind in (str, bytes)):
                self._note(hex(value) if kind is int else value, kind.__name__)
        elif kind in (tuple, frozenset):
            self._add_container(value)
        elif id(value) in self._met:
            self._note("again", self._met[id(value)][0])
        else:
            self._met[id(value)] = len(self._met), value
            self._add_object(value)

    def _add_container(self, value: Any) -> None:
        self._note(type(value).__name__, len(value))
        items = value.items() if isinstance(value, dict | MappingProxyType) else value
        for item in sorted(items, key=repr) if isinstance(value, set | frozenset) else list(items):
            self._add(item)

    def _add_object(self, value: Any) -> None:
        if type(value) in (list, dict, set, MappingProxyType):
            self._add_container(value)
        elif type(value) is np.ndarray and not value.dtype.hasobject:
            self._note(str(value.dtype), value.shape)
            self._hash.update(value.tobytes())
        elif isinstance(value, ModuleType):
            self._add_module(value)
        elif isinstance(value, FunctionType):
            self._add_function(value)
        elif isinstance(value, type):
            self._add_class(value)
        elif isinstance(value, property):
            self._add((value.fget, value.fset))
        elif type(value).__name__ in ("staticmethod", "classmethod", "_lru_cache_wrapper", "cached_property"):
            self._add(getattr(value, "__wrapped__", None) or value.func)
        elif not isinstance(value, logging.Logger) and type(value).__name__ != "member_descriptor":
            self._add_instance(value)

    def _add_module(self, module: ModuleType) -> None:
        self._note(module.__name__)
        if self._is_own(module.__name__) or module.__name__ not in sys.modules:
            self._modules[module.__name__] = module

    def _is_own(self, name: str) -> bool:
        """Whether a module is the user's. Either way its files or its version are noted."""
        self.sources.add_modules([name])
        top, module = name.partition(".")[0], sys.modules.get(name)
        file = getattr(module, "__file__", None)
        if top in sys.stdlib_module_names or top in ("relflow", "relflow_plugins") or top in self.sources.installed:
            return False
        own = name == "__main__" or not (file and is_installed(Path(file)))
        if own and module and name != "__main__":
            self.homes[name] = module
        return own

    def _add_function(self, function: FunctionType) -> None:
        own = self._is_own(str(function.__globals__.get("__name__")))
        self._add_code(function.__code__, function.__globals__ if own else None)
        self._add([_content(cell) for cell in function.__closure__ or ()])
        self._add((function.__defaults__, function.__kwdefaults__, vars(function)))

    def _add_code(self, code: CodeType, namespace: dict[str, Any] | None) -> None:
        """Without a ``namespace`` it is a library's, for which its name and version stand."""
        if namespace is None:
            self._note(code.co_qualname, Path(code.co_filename).name)
            return
        if not self._numbers_only:
            shape = (code.co_argcount, code.co_kwonlyargcount, code.co_varnames, code.co_freevars)
            self._note(code.co_code, code.co_exceptiontable, code.co_names, shape)
        self._attributes.update(code.co_names)
        for constant in code.co_consts:
            self._add_code(constant, namespace) if isinstance(constant, CodeType) else self._add(constant)
        for step in dis.get_instructions(code):
            if step.opname in ("LOAD_GLOBAL", "LOAD_NAME"):
                self._add_global(step.argval, namespace)
            elif step.opname == "IMPORT_NAME":
                self._add_import(step.argval, code, namespace)

    def _add_global(self, name: str, namespace: dict[str, Any]) -> None:
        if name in namespace:
            self._add(namespace[name])
        elif name in _UNFOLLOWABLE and not self._numbers_only:
            raise Opaque(f"it uses {name}()")

    def _add_import(self, name: str, code: CodeType, namespace: dict[str, Any]) -> None:
        """An import inside a function. It may be relative, and any name after it may be a submodule."""
        bases = {name, ".".join(filter(None, [namespace.get("__package__"), name]))} - {""}
        self.sources.add_modules([*bases, *(f"{base}.{word}" for base in bases for word in code.co_names)])
        for base in sorted(bases & self.sources.own.keys()) if not self._numbers_only else ():
            # Imported now, so that the digest is the same before and after the function's first call.
            self._add(sys.modules.get(base) or __import__(base, fromlist=["_"]))

    def _add_class(self, kind: type) -> None:
        self._note(kind.__qualname__)
        if self._is_own(kind.__module__):
            self._add((kind.__bases__, {name: each for name, each in vars(kind).items() if name not in _BOOKKEEPING}))

    def _add_instance(self, value: Any) -> None:
        """Whatever pickle would keep of it."""
        holds_numbers = isinstance(value, numbers.Number) or type(value).__name__ in _HOLDERS_OF_NUMBERS
        if self._numbers_only and not holds_numbers and not self._is_own(type(value).__module__):
            return
        if isinstance(value, np.random.RandomState) and value is np.random.mtrand._rand:
            return  # Every frozen SciPy distribution holds NumPy's global generator, whose seed differs each time.
        try:
            reduce = copyreg.dispatch_table.get(type(value))
            parts = reduce(value) if reduce else value.__reduce_ex__(4)
        except Exception as error:
            if self._numbers_only:
                return
            raise Opaque(f"it holds a {type(value).__name__}") from error
        if isinstance(parts, str):
            self._note(parts, getattr(value, "__module__", None))
        else:
            self._add([list(part) if isinstance(part, Iterator) else part for part in parts])
            self._add(getattr(value, "__func__", None))


def _content(cell: Any) -> object:
    try:
        return cell.cell_contents
    except ValueError:
        return None
