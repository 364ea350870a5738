"""Radial importance sampling (Harbitz 1986): nothing fails inside the sphere of radius β, so sample outside it."""

import numpy as np
import scipy  # its parts load on first use, so `relflow list` stays quick
from pydantic import Field

import relflow


class RadialOptions(relflow.Options):
    samples: int = Field(10_000, ge=10, le=1_000_000, description="How many points to draw outside the sphere.")
    shrink: float = Field(0.95, ge=0, lt=1, description="The sphere's radius as a share of FORM's β.")


def radial_sampling(task: relflow.Task, options: RadialOptions) -> relflow.Result:
    """Monte Carlo outside the safe sphere. It suits a few variables with failure in any number of directions."""
    form = task.solve({"method": "form", "starts": 8})
    if form.beta is None:
        return relflow.Result.failure(f"The sphere's radius comes from FORM, which failed: {form.warnings[0]}")
    n, count = task.dimension, options.samples
    outside = scipy.special.chdtrc(n, (options.shrink * max(form.beta, 0)) ** 2)

    rng = task.rng()
    radii = np.sqrt(scipy.special.chdtri(n, outside * (1 - rng.random(count))))
    directions = rng.standard_normal((count, n))
    u = directions * (radii / np.linalg.norm(directions, axis=1))[:, None]
    failed = ~(task.g(u) > 0)  # written so that NaN is not taken as safe

    hits = int(failed.sum())
    share = scipy.stats.binomtest(hits, count).proportion_ci(0.95)
    result = relflow.Result(
        pf=outside * hits / count,
        cov=np.sqrt((1 - hits / count) / hits) if hits else None,
        interval=(outside * share.low, outside * share.high),
        details={"summary": f"{hits} of {count} points outside the sphere failed."},
    )
    if hits < 10:
        return result.doubting("Too few points failed. Raise `samples`.")
    if radii[failed].min() < form.beta - 0.01:
        return result.doubting("A point nearer than β failed, so the sphere may not be safe. Lower `shrink`.")
    return result


@relflow.hookimpl
def relflow_solvers() -> dict[str, relflow.Solver]:
    return {"radial_sampling": relflow.Solver(radial_sampling, RadialOptions)}
