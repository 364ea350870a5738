"""Points along every axis, made a block at a time: all at once, they take memory in the square of the variables."""

from collections.abc import Iterable, Iterator

import numpy as np

from relflow import Array, BudgetSpent, Task

MOST_NUMBERS = 2**20


def axis_blocks(dimension: int, step: float, axes: Array | None = None) -> Iterator[Array]:
    """A move of ``step`` along each of ``axes``, by default all."""
    axes = np.arange(dimension) if axes is None else axes
    for start in range(0, len(axes), rows := max(1, MOST_NUMBERS // dimension)):
        some = axes[start : start + rows]
        block = np.zeros((len(some), dimension))
        block[np.arange(len(some)), some] = step
        yield block


def batches(task: Task, count: int, blocks: Iterable[Array]) -> Iterable[Array]:
    """The ``count`` points of ``blocks``, as one batch if they fit. Either way, none runs unless the budget has all."""
    if count * task.dimension <= MOST_NUMBERS:
        return [np.concatenate(list(blocks))]
    if task.calls_left is not None and count > task.calls_left:
        raise BudgetSpent(f"max_calls was reached after {task.calls:,} calls. Raise it.")
    return (block for block in blocks if len(block))
