"""Keeps the memory of large temporary arrays in the process, ready for the next ones."""

import functools

import numpy as np

_LARGEST_KEPT = 16 * 2**20


@functools.cache
def keep_freed_memory() -> None:
    """glibc hands freed blocks back to the system until it has seen a larger one freed (mallopt(3), M_MMAP_THRESHOLD).

    A sampler would then spend up to a third of its time on page faults. This block is never touched, so costs nothing.
    """
    np.empty(_LARGEST_KEPT, dtype=np.uint8)
