"""Probabilities of regions that planes cut out of standard normal space, with relative accuracy far in the tail.

Plane i has the unit normal ``alphas[i]`` and fails where ``alphas[i] @ u >= betas[i]``. Planes may be parallel or
outnumber the variables. Every function is deterministic.
"""

from .bivariate import both_fail
from .intersection import Probability, all_fail
from .union import Union, any_fails

__all__ = ["Probability", "Union", "all_fail", "any_fails", "both_fail"]
