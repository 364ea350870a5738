"""Draws from a posterior with emcee (Foreman-Mackey et al. 2013), and checks that the walkers have mixed."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from relflow import Array, MethodError

from ..ranks import normal_scores
from ..stencil import Field
from .peak import Peak

_WARM_UP = 60
_MOST_DOUBLINGS = 3
_FREEDOM = 4
#: emcee's advice: a chain shorter than this many autocorrelation times cannot measure that time.
_TIMES_NEEDED = 50
_MIXED, _LOST = 1.02, 1.3


@dataclass(frozen=True)
class Chain:
    draws: Array
    steps: int
    autocorrelation_time: float
    r_hat: float
    acceptance: float

    @property
    def converged(self) -> bool:
        return self.r_hat < _MIXED and self.steps > _TIMES_NEEDED * self.autocorrelation_time

    @property
    def lost(self) -> bool:
        """Whether the walkers are still drifting apart, so that their spread means nothing."""
        return not self.r_hat < _LOST

    def summary(self) -> dict[str, float]:
        return {
            "samples": len(self.draws),
            "effective_samples": round(len(self.draws) / self.autocorrelation_time),
            "autocorrelation_time": self.autocorrelation_time,
            "r_hat": self.r_hat,
            "acceptance": self.acceptance,
        }


def sample(density: Field, peak: Peak, count: int, rng: np.random.Generator) -> Chain:
    """At least ``count`` draws, and up to eight times as many if the checks call for them."""
    import emcee

    size = len(peak.point)
    walkers = max(64, 4 * size)

    def whitened(offsets: Array) -> Array:
        return density(peak.around(offsets))

    # Left alone, emcee would copy NumPy's global state.
    seeded = np.random.RandomState(int(rng.integers(2**32))).get_state()
    state = emcee.State(_starts(whitened, walkers, size, rng), random_state=seeded)
    recent = rng.standard_normal((100 * size, size))
    for _ in range(2):
        sampler = _sampler(whitened, walkers, recent)
        state = sampler.run_mcmc(state, _WARM_UP + 10 * size, skip_initial_state_check=True)
        recent = sampler.get_chain(flat=True, discard=_WARM_UP // 2)
    sampler = _sampler(whitened, walkers, recent)
    for _ in range(_MOST_DOUBLINGS + 1):
        state = sampler.run_mcmc(state, sampler.iteration or -(-count // walkers), skip_initial_state_check=True)
        if (chain := _judged(sampler, peak)).converged:
            break
    return chain


def _starts(density: Field, walkers: int, size: int, rng: np.random.Generator) -> Array:
    points = rng.standard_normal((walkers, size))
    top = density(np.zeros((1, size)))
    for _ in range(40):
        stranded = ~(density(points) > top - 10 - 2 * size)
        if not stranded.any():
            return points
        points[stranded] /= 2
    raise MethodError("The posterior is undefined all around its peak. Bound the parameters with priors.")


def _sampler(density: Field, walkers: int, recent: Array) -> Any:
    from emcee import EnsembleSampler, moves

    mixture = [(moves.MHMove(_independent(recent)), 0.6), (moves.DEMove(), 0.3), (moves.StretchMove(), 0.1)]
    return EnsembleSampler(walkers, recent.shape[1], density, moves=mixture, vectorize=True)


def _independent(recent: Array) -> Any:
    """Proposals from a Student t around the recent draws. Where it fits, a walker forgets its past in one step."""
    size, centre = recent.shape[1], recent.mean(axis=0)
    variances, axes = np.linalg.eigh(np.atleast_2d(np.cov(recent.T)))
    widths = np.sqrt(np.maximum(variances, 1e-12 * variances.max()))
    freedom = _FREEDOM + size

    def log_density(points: Array) -> Array:
        return -(freedom + size) / 2 * np.log1p((((points - centre) @ axes / widths) ** 2).sum(axis=1) / freedom)

    def propose(points: Array, random: np.random.RandomState) -> tuple[Array, Array]:
        spread = np.sqrt(freedom / random.chisquare(freedom, (len(points), 1)))
        new = centre + (random.standard_normal(points.shape) * spread * widths) @ axes.T
        return new, log_density(points) - log_density(new)

    return propose


def _judged(sampler: Any, peak: Peak) -> Chain:
    from emcee.autocorr import integrated_time

    paths = peak.around(sampler.get_chain())
    draws = paths.reshape(-1, paths.shape[2])
    scores = np.transpose([normal_scores(column) for column in draws.T]).reshape(paths.shape)
    with np.errstate(all="ignore"):  # a walker that never moved has no variance
        time = np.nan_to_num(integrated_time(scores, tol=0).max(), nan=len(paths))
        r_hat = max(_split_r_hat(scores), _split_r_hat(np.abs(scores)))
    acceptance = float(sampler.acceptance_fraction.mean())
    return Chain(draws, len(paths), max(float(time), 1.0), r_hat, acceptance)


def _split_r_hat(paths: Array) -> float:
    """The spread of all draws over the spread within half a walker's path (Vehtari et al. 2021)."""
    half = len(paths) // 2
    halves = np.concatenate([paths[:half], paths[-half:]], axis=1)
    within = halves.var(axis=0, ddof=1).mean(axis=0)
    return float(np.sqrt((half - 1) / half + halves.mean(axis=0).var(axis=0, ddof=1) / within).max())
