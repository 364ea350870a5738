"""A whole system as a union of regions bounded by planes."""

import math
from collections.abc import Sequence
from functools import cached_property

import numpy as np
import scipy

from relflow import Array, BudgetSpent, ModelError

from ..design_points import DesignPoint
from ..design_points.search import radius_that_matters
from ..multinormal import Union
from .cuts import Region, regions
from .misfit import failing_share, misfit
from .modes import Mode

#: Curvature may change pf by this factor before the planes are in doubt. The probes that measure it are rough.
_TOLERATED_RATIO = 1.5
#: A part of the system with a smaller share of pf than this cannot spoil the answer by being curved.
_MINOR = 0.02
_MOST_PROBED = 10


class Linearised:
    def __init__(self, modes: Sequence[Mode], cuts: Sequence[tuple[int, ...]]) -> None:
        self.modes = modes
        self.regions: list[Region] = []
        farthest = math.inf
        for cut in sorted(cuts, key=lambda cut: max(modes[index].points[0].beta for index in cut)):
            self.regions += (found := regions(cut, modes, farthest))
            betas = [max(region.point.beta, 0) for region in found if region.point]
            farthest = min([farthest, *(radius_that_matters(beta) + 1 for beta in betas)])
        self.union = _union(self.regions)

    @property
    def used_modes(self) -> list[Mode]:
        """Those that belong to some cut set."""
        return [self.modes[index] for index in sorted({index for region in self.regions for index in region.cut})]

    @cached_property
    def points(self) -> list[DesignPoint]:
        """The design points that matter, nearest first."""
        found = [(region.point, share) for region, share in zip(self.regions, self.union.shares, strict=True)]
        real = [(point, share) for point, share in found if point and abs(point.beta) < 39]
        kept: list[DesignPoint] = []
        for point, share in sorted(real, key=lambda pair: pair[0].beta):
            if not kept or (share > 1e-6 and all(np.linalg.norm(point.u - other.u) > 1e-3 for other in kept)):
                kept.append(point)
        return kept

    def mode_shares(self) -> Array:
        """The share of pf of the cut sets that each mode belongs to."""
        shares = np.zeros(len(self.modes))
        for region, share in zip(self.regions, self.union.shares, strict=True):
            shares[list(region.cut)] += share
        return shares

    def label(self, cut: tuple[int, ...]) -> str:
        return " & ".join(self.modes[index].name for index in cut)

    def search_doubts(self) -> list[str]:
        """Why some of the failure region may have been missed."""
        least, modes = _MINOR * self.union.probability.value, self.used_modes
        modes = [mode for mode in modes if mode.one_sided or scipy.special.ndtr(-mode.points[0].beta) >= least / 10]
        doubts = [f"Limit state {mode.name}: {doubt}" for mode in modes for doubt in mode.search_doubts]
        return doubts + [
            f"Cut set {self.label(region.cut)}: {region.doubt} Use `auto` or a sampler."
            for region in self.regions
            if region.doubt and scipy.special.ndtr(-region.planes.betas.max()) >= least
        ]

    def shape_doubts(self, check: bool) -> list[str]:
        """Why planes may be a poor fit to the regions that matter. The likeliest few stand for the rest."""
        doubts, shares = [], self.union.shares
        for index in np.argsort(-shares, kind="stable")[:_MOST_PROBED]:
            region = self.regions[index]
            if shares[index] < _MINOR * shares.max() or region.point is None:
                break
            if len(region.cut) == 1:
                doubts += [f"Limit state {region.modes[0].name}: {doubt}" for doubt in region.modes[0].shape_doubts]
            elif check:
                doubts += [f"Cut set {self.label(region.cut)}: {doubt}" for doubt in _bent(region)]
        return doubts


def _bent(region: Region) -> list[str]:
    try:
        ratio = misfit(region)
        # Counting takes hundreds of calls.
        if not region.surfaces[0].thrifty and (share := failing_share(region)) < 1 / _TOLERATED_RATIO:
            ratio = share
    except (BudgetSpent, ModelError) as error:
        return [f"Its planes could not be checked. {error}"]
    if 1 / _TOLERATED_RATIO <= ratio <= _TOLERATED_RATIO:
        return []
    direction = "low" if ratio > 1 else "high"
    return [f"Its surfaces are strongly curved, so pf is likely to be too {direction}. Use importance_sampling."]


def _union(found: Sequence[Region]) -> Union:
    """A plane that several regions share is listed once, which keeps the integrals small."""
    rows: dict[tuple[float, ...], int] = {}
    cuts = [
        {rows.setdefault((beta, *alpha), len(rows)) for beta, alpha in zip(one.betas, one.alphas, strict=True)}
        for one in (region.planes for region in found)
    ]
    table = np.array(list(rows))
    return Union(table[:, 1:], table[:, 0], [sorted(cut) for cut in cuts])
