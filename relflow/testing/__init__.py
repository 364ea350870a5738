"""Contract tests for plugins. Each raises AssertionError if a plugin breaks its contract, so any test runner will do.

``plugins`` is as for ``Problem``: give it for a plugin that is not installed.
"""

from ._distributions import check_distribution
from ._models import check_model
from ._samplers import check_sampler
from ._solvers import check_solver
from ._surrogates import check_surrogate
from ._transforms import check_transform

__all__ = ["check_distribution", "check_model", "check_sampler", "check_solver", "check_surrogate", "check_transform"]
