"""Gives each model run one thread, unless the user chose otherwise.

A share of the cores would depend on the number of jobs, and so would the last digits of the answers.
"""

import functools
import os
import sys
from contextlib import AbstractContextManager, nullcontext
from typing import Any

_LIBRARIES = ("OMP", "OPENBLAS", "MKL", "BLIS", "NUMBA", "NUMEXPR")
_SETTINGS = (*(f"{library}_NUM_THREADS" for library in _LIBRARIES), "VECLIB_MAXIMUM_THREADS")


def thread_limits() -> dict[str, str]:
    """The environment for a new process."""
    count = os.environ.get("OMP_NUM_THREADS", "1")
    return {name: os.environ.get(name, count) for name in _SETTINGS}


def as_in_a_worker() -> AbstractContextManager[object]:
    """The same limits in this process, whose libraries have read the environment already."""
    if "OMP_NUM_THREADS" in os.environ or set(thread_limits().values()) != {"1"}:
        return nullcontext()
    return _controller(len(sys.modules)).limit(limits=1)


@functools.lru_cache(maxsize=1)
def _controller(modules: int) -> Any:
    """Finding the libraries takes milliseconds, so it is done again only after an import."""
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController()
