"""Kriging, or Gaussian process regression."""

from relflow import Options, Plugin, Surrogate, Task

from ..support.learning.kriging import Kriging


def kriging(task: Task, options: Options) -> Surrogate:
    """A Gaussian process that knows its own error, and follows kinks, jumps and noise."""
    return Kriging(task)


PLUGIN = Plugin(kriging)
