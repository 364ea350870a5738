"""Read-only plain data: what results are made of."""

import math
from collections.abc import Collection, Mapping
from typing import Any, NoReturn

import numpy as np


class FrozenDict(dict[str, Any]):
    """A dict that refuses changes, yet pickles, compares and serialises as a dict does."""

    def _refuse(self, *args: object, **kwargs: object) -> NoReturn:
        raise TypeError("this mapping is read-only; copy it with dict() to change it")

    __setitem__ = __delitem__ = __ior__ = clear = pop = popitem = setdefault = update = _refuse

    def __reduce__(self) -> tuple[type, tuple[dict[str, Any]]]:
        return FrozenDict, (dict(self),)


def freeze(value: Any) -> Any:
    """A deep, read-only copy that strict JSON can hold: NaN and infinities become None."""
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else None
    if value is None or isinstance(value, str | int | FrozenDict):
        return value
    if isinstance(value, list | tuple):
        return tuple(value) if _finite_floats(value) else tuple([freeze(item) for item in value])
    if isinstance(value, dict | Mapping):
        if _finite_floats(value.values()):
            return FrozenDict(zip(map(str, value), value.values(), strict=True))
        return FrozenDict({str(key): freeze(item) for key, item in value.items()})
    if isinstance(value, np.ndarray | np.generic):
        return freeze(value.tolist())
    raise TypeError(f"a result holds numbers, text, lists and mappings, not {type(value).__name__}")


def _finite_floats(values: Collection[Any]) -> bool:
    """Most of a result is rows of such numbers, and this is several times quicker than a call for each."""
    return set(map(type, values)) == {float} and math.isfinite(sum(values))
