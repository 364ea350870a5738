"""What the shapes of fuzzy failure share: a band from surely failed to surely safe."""

import dataclasses
from collections.abc import Callable

import numpy as np

from relflow import Array, Distribution, Family

from .probability.parametric import Parametric, Value, checked


@dataclasses.dataclass(frozen=True)
class Band(Parametric):
    """A threshold whose CDF is one minus the membership of failure."""

    failed: Value
    width: Value

    def position(self, x: Array) -> Array:
        """0 at the failed end of the band and 1 at the safe end."""
        return (x - self.failed) / self.width

    def from_nearer_end(self, u: Array, inset: Array) -> Array:
        """For a symmetric shape: the point this share of the band inside the end that ``u`` is nearer to."""
        return self.failed + self.width * np.where(u < 0, inset, 1 - inset)


def membership_family(shape: Callable[[Value, Value], Band]) -> Family:
    """The family of a shape, which is described by the shape's docstring."""

    def build(failed: Value, safe: Value) -> Distribution | float:
        safe = checked(safe, safe >= failed, "safe", "not be less than failed, since a greater g is safer")
        width = safe - failed
        return float(failed) if np.ndim(width) == 0 and width == 0 else shape(failed, width)

    build.__doc__ = shape.__doc__
    keys = {"failed": "The value of g at and below which failure is certain.", "safe": "The value of g that is safe."}
    return Family(build, keys, vectorized=True)
