"""What can be told of a function from its file, without running it."""

import ast
from collections.abc import Iterator, Sequence
from pathlib import Path

from relflow import InputError

from ..models.sources import parse
from ..names import did_you_mean
from .signature import Signature


def check_definition(path: Path, name: str, available: Sequence[str]) -> None:
    tree, head = _tree(path), name.partition(".")[0]
    bound = [word for node in ast.walk(tree) for word in _names_bound_by(node)]
    functions = {node.name: node for node in tree.body if isinstance(node, ast.FunctionDef)}
    if head not in bound and not {"*", "__getattr__"}.intersection(bound):
        raise no_such_function(path.name, name, list(functions))
    # A decorator or a second definition may give it other arguments.
    if name in functions and bound.count(name) == 1 and not functions[name].decorator_list:
        Signature.of_definition(functions[name].args).keywords(available)


def no_such_function(where: str, name: str, names: Sequence[str]) -> InputError:
    cure = did_you_mean(name, names) or f"It has: {', '.join(names[:12]) or 'none'}."
    return InputError(f"{where} has no function {name!r}. {cure}", ["function"])


def _tree(path: Path) -> ast.Module:
    try:
        return parse(path.read_bytes(), path.name)
    except OSError as error:
        message = f"cannot read {path}: {error.strerror}. Paths are relative to the study file."
    except SyntaxError as error:
        message = f"{path.name}, line {error.lineno or 1}, is not valid Python: {error.msg}."
    except (ValueError, RecursionError, MemoryError) as error:
        message = f"{path.name} is not valid Python: {error}."
    raise InputError(message, ["function"])


def _names_bound_by(node: ast.AST) -> Iterator[str]:
    match node:
        case ast.FunctionDef() | ast.AsyncFunctionDef() | ast.ClassDef():
            yield node.name
        case ast.Name(name, ast.Store()):
            yield name
        case ast.alias(name, alias):
            yield alias or name.partition(".")[0]
