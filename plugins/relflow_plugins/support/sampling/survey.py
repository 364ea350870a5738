"""A short run of importance sampling that tells line and directional sampling where failure lies."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from relflow import Array, Task

from ..design_points import DesignPoint
from .anchors import first_points
from .densities import Gaussian
from .estimate import Estimate
from .failures import Failures, effective_count
from .fitting import fit
from .goal import Goal, SamplerOptions
from .proposal import Proposal
from .stages import StagedSampling

_SAMPLES, _COSTLY_SAMPLES = 50_000, 512
#: Lines look only where the survey sends them, so it must not end as soon as the known regions are measured.
_FEWEST, _FEWEST_COSTLY = 6144, 128
_COV, _COSTLY_COV = 0.08, 0.25
#: The cosine between two directions above which one serves for both.
_ALIKE = 0.8
#: What pf is taken to be if the survey meets no failure.
_REMOTE = 1e-12


@dataclass(frozen=True)
class Survey:
    #: A unit vector toward each failure region, its distance, and its share of pf.
    directions: Array
    distances: Array
    shares: Array
    #: The sizes by which to divide the limit states.
    scales: Array
    estimate: Estimate
    failures: Failures
    #: Whether new regions were still turning up at the end, or a stray failure went unexamined.
    unfinished: bool
    #: How many samples it drew, and its estimate after so many more.
    samples: int
    extended: Callable[[int], Estimate]

    @property
    def negligible(self) -> float:
        """A probability that is too small to change the result."""
        return max(1e-4 * min(self.estimate.pf or _REMOTE, 0.01), 1e-300)


def survey(task: Task) -> Survey | None:
    """It takes half of the budget at most. None if that allows no samples."""
    points = first_points(task)
    samples, fewest, cov = (_COSTLY_SAMPLES, _FEWEST_COSTLY, _COSTLY_COV) if task.costly else (_SAMPLES, _FEWEST, _COV)
    calls = np.inf if task.calls_left is None else task.calls + task.calls_left // 2
    goal = Goal(task, SamplerOptions(samples=None, target_cov=None), samples, cov, calls)
    sampling = StagedSampling(goal, points).run(fewest)
    proposal, record = sampling.proposal, sampling.record
    if record.estimate is None:
        return None
    return Survey(
        *_regions(proposal, task.rng(2)),
        proposal.scales,
        record.estimate,
        record.failures,
        proposal.searches.unfinished or proposal.searches.unaffordable,
        record.drawn,
        sampling.extended,
    )


def _regions(proposal: Proposal, rng: np.random.Generator) -> tuple[Array, Array, Array]:
    pool = proposal.pool
    rows = pool.scores <= 0 if (pool.scores <= 0).any() else np.ones(len(pool.scores), dtype=bool)
    u, weights = pool.u[rows], pool.weights[rows] + 1e-300
    if not len(u):
        return np.eye(1, u.shape[1]), np.ones(1), np.ones(1)
    weights /= weights.sum()
    fitted = [] if proposal.plain or effective_count(weights) < proposal.needed / 2 else fit(u, weights, rng)
    centres = np.array(_centres(proposal.points, fitted) or [weights @ u + 1e-9])
    nearest = np.argmax(u @ _unit(centres).T - np.linalg.norm(centres, axis=1), axis=1)
    shares = np.bincount(nearest, weights, minlength=len(centres))
    for index in range(len(proposal.points), len(centres)):
        if shares[index]:
            centres[index] = weights[nearest == index] @ u[nearest == index] / shares[index] + 1e-9
    return _unit(centres), np.linalg.norm(centres, axis=1), 0.8 * shares + 0.2 / len(centres)


def _centres(points: list[DesignPoint], fitted: list[tuple[float, Gaussian]]) -> list[Array]:
    """The design points, then the fitted clusters that lie in other directions and short of their planes."""
    centres = [point.u for point in points]
    for _, part in sorted(fitted, key=lambda pair: -pair[0]):
        if not part.mean.any() or any(part.mean @ point.alpha >= point.beta for point in points):
            continue
        if all(_unit(part.mean) @ _unit(centre) < _ALIKE for centre in centres):
            centres.append(part.mean)
    return centres


def _unit(vectors: Array) -> Array:
    return vectors / np.linalg.norm(vectors, axis=-1, keepdims=True)
