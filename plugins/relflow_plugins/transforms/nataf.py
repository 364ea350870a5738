"""The Nataf transform."""

from relflow import Options, Plugin, Problem, Transform

from ..support.probability.gaussian import exact_links, require_only_correlation
from ..support.probability.joint import Joint


def nataf(problem: Problem, options: Options) -> Transform:
    """Joins the marginals by the Gaussian copula that gives exactly the stated correlations.

    After Liu and Der Kiureghian (1986).
    """
    require_only_correlation(problem, "nataf")
    return Joint(problem, exact_links(problem, problem.names))


PLUGIN = Plugin(nataf)
