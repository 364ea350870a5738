"""Read-only plain data: what results are made of."""

from collections.abc import Mapping
from math import inf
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
        return float(value) if -inf < value < inf else None
    if value is None or isinstance(value, (str, int, FrozenDict)):
        return value
    if isinstance(value, (np.ndarray, np.generic)):
        if value.ndim == 1 and value.dtype == float and np.isfinite(value).all():
            return tuple(value.tolist())
        return freeze(value.tolist())
    if isinstance(value, (list, tuple)):
        return tuple([item if type(item) is float and -inf < item < inf else freeze(item) for item in value])
    if isinstance(value, (dict, Mapping)):
        # Most of a result is finite floats, and a call for each would take several times as long.
        return FrozenDict(
            {str(k): item if type(item) is float and -inf < item < inf else freeze(item) for k, item in value.items()}
        )
    raise TypeError(f"a result holds numbers, text, lists and mappings, not {type(value).__name__}")
