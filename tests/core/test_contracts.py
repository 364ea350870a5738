"""The built-ins keep the contracts in relflow.testing, and those contracts catch what they are meant to."""

from types import SimpleNamespace

import numpy as np
import pytest
from scipy import special

import relflow
from relflow import testing
from relflow._registry import installed_registry

BY_MOMENTS = "normal lognormal gumbel gumbel_min weibull frechet gamma exponential rayleigh uniform triangular beta"
#: These answer other questions than pf, and are tested on their own.
OTHER_SOLVERS = {"bayes_update", "design", "first_passage", "predictive", "surrogate_assisted"}


def installed(kind):
    return sorted(installed_registry().entries[kind])


def offering(kind, plugin):
    return [SimpleNamespace(**{f"relflow_{kind}": relflow.hookimpl(lambda: {"mine": plugin})})]


@pytest.mark.parametrize("dist", BY_MOMENTS.split())
def test_distributions(dist):
    testing.check_distribution(dist, mean=0.4, std=0.1, tail=37)


@pytest.mark.parametrize("name", installed("transforms"))
def test_transforms(name):
    testing.check_transform(name)


@pytest.mark.parametrize("method", sorted(set(installed("solvers")) - OTHER_SOLVERS))
def test_solvers(method):
    testing.check_solver(method)


@pytest.mark.parametrize("name", installed("surrogates"))
def test_surrogates(name):
    testing.check_surrogate(name)


@pytest.mark.parametrize("vectorized", [False, True])
def test_the_python_model(vectorized):
    spec = {"type": "python", "function": lambda a, b: {"sum": a + b}, "vectorized": vectorized}
    testing.check_model(spec, {"a": 1, "b": 2, "idle": 5}, {"sum": 3})
    with pytest.raises(AssertionError, match="sum is"):
        testing.check_model(spec, {"a": 1, "b": 2}, {"sum": 4})


def test_a_cdf_that_rounds_to_one_is_caught():
    class Careless(relflow.Distribution):
        """Normal, by way of the CDF."""

        def from_normal(self, u):
            return special.ndtri(special.ndtr(u))

        to_normal = from_normal

        def log_pdf(self, x):
            return -(x**2) / 2 - np.log(2 * np.pi) / 2

    def careless():
        """A normal variable."""
        return Careless()

    with pytest.raises(AssertionError, match="round to 1"):
        testing.check_distribution("mine", plugins=offering("distributions", relflow.Family(careless, {})))


def test_a_transform_with_the_wrong_density_is_caught():
    class Doubling(relflow.Transform):
        dimension = 3

        def to_x(self, u):
            return 2 * u

        def to_u(self, x):
            return x / 2

        def log_pdf(self, x):
            return np.zeros(len(x))

    def doubling(problem, options):
        """Doubles."""
        return Doubling()

    with pytest.raises(AssertionError, match="log_pdf"):
        testing.check_transform("mine", plugins=offering("transforms", relflow.Plugin(doubling)))


def test_a_solver_that_ignores_the_problem_is_caught():
    def parrot(task, options):
        """Always the same."""
        task.g(np.zeros((2, task.dimension)))
        return relflow.Result(beta=1.5)

    with pytest.raises(AssertionError, match=r"ok for g = 0\.6"):
        testing.check_solver("mine", plugins=offering("solvers", relflow.Solver(parrot)))


def test_an_undescribed_option_is_caught():
    class Bare(relflow.Options):
        knob: int = 1

    with pytest.raises(AssertionError, match="does not describe: knob"):
        testing.check_solver("mine", plugins=offering("solvers", relflow.Solver(print, Bare)))


def test_a_surrogate_that_learns_nothing_is_caught():
    class Flat(relflow.Surrogate):
        def fit(self, u, g):
            self.level = g.mean()

        def predict(self, u):
            return np.full(len(u), self.level)

    def flat(task, options):
        """The mean."""
        return Flat()

    with pytest.raises(AssertionError, match="did not learn"):
        testing.check_surrogate("mine", plugins=offering("surrogates", relflow.Plugin(flat)))
