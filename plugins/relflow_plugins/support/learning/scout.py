"""Spends runs on what the surrogate cannot know that it lacks: hidden failure modes, and islands."""

import numpy as np

from relflow import Array, ModelError

from .exploration import Explorer, distance_of
from .geometry import distances, unit
from .pursuit import descend, pursue
from .trainer import Trainer

#: Probing goes on until a mode could hide in no more than this share of directions.
_UNEXPLORED = 0.005
#: Or until this many probes in a row have found nothing.
_MOST_PROBES = 24
_MOST_PURSUITS = 12
#: The mode looked for is the least that would put pf clearly outside the tolerance.
_TOLERANCES = 1.5
#: With more variables than this, a few runs cover too little of the safe region to be worth their cost.
_FEW_VARIABLES = 5
_MOST_FILLERS, _MOST_DESCENTS = 10, 2


class Scout:
    """Each method that spends runs says whether it did."""

    def __init__(self, trainer: Trainer, tolerance: float) -> None:
        self._trainer, self._tolerance = trainer, tolerance
        self._explorer = Explorer(trainer.belief, trainer.runs, trainer.rng)
        self._probes = self._fillers = self._descents = self._leads = 0
        self.crashes = 0
        #: The most likely point met of each unexpected failure mode.
        self.finds: list[Array] = []

    def unexplored(self, pf: float) -> float:
        """The share of directions that could hide a mode that matters beside ``pf``."""
        return self._explorer.unexplored(self._distance(pf))

    def probe(self, pf: float) -> bool:
        distance = self._distance(pf)
        if self._probes < _MOST_PROBES and self.unexplored(pf) > _UNEXPLORED:
            u = self._explorer.probes(distance, self._trainer.count)
            self._probes += len(u)
            if self._run_probes(u, distance):
                return True
        return self._fill(distance)

    def traverse(self) -> bool:
        return self._look_at(self._explorer.traverse())

    def seek_failure(self) -> bool:
        """The surrogate sees no failure anywhere: probe further and further out."""
        for distance in (3.0, 4.5, 6.0):
            if self._explorer.unexplored(distance) > _UNEXPLORED:
                return self._run_probes(self._explorer.probes(distance, self._trainer.count), distance)
        return self._fill(4.0)

    def follow_lead(self, pf: float) -> bool:
        trainer = self._trainer
        most = 3 * (trainer.task.dimension + 2) + len(trainer.runs) // 4
        if self._leads >= most or (u := trainer.belief.leads(trainer.rng)) is None:
            return False
        beside = int(distances(u[:1], trainer.runs.u).argmin())
        if trainer.task.dimension > _FEW_VARIABLES and trainer.runs.g[beside] <= 0 and not self._leads:
            self._leads += trainer.task.dimension
            if self._pursue(trainer.runs.u[beside], trainer.runs.g[beside], self._distance(pf)):
                trainer.belief.learn(trainer.runs)
                return True
        self._leads += trainer.count
        return trainer.run_any(u[: trainer.count])

    def _distance(self, pf: float) -> float:
        return distance_of(_TOLERANCES * self._tolerance * pf)

    def _run_probes(self, u: Array, distance: float) -> bool:
        if not len(u):
            return False
        trainer = self._trainer
        floors = np.minimum(trainer.belief.floors(u), 0)
        try:
            for point, floor, g in zip(u, floors, trainer.evaluate(u), strict=True):
                if g <= floor and self._pursue(point, g, distance):
                    self._probes = 0
                    break
        except ModelError:
            # A probe is so unlikely a point that a crash there need not end the step. One at the radius β does.
            self.crashes += 1
            trainer.evaluate(unit(u) * distance)
        trainer.belief.learn(trainer.runs)
        return True

    def _pursue(self, u: Array, g: float, distance: float) -> bool:
        if len(self.finds) >= _MOST_PURSUITS or any(u @ found >= found @ found for found in self.finds):
            return False
        self.finds.append(pursue(self._trainer.runs.run, u, g, distance))
        return True

    def _fill(self, distance: float) -> bool:
        if self._trainer.task.dimension > _FEW_VARIABLES or self._fillers >= _MOST_FILLERS:
            return False
        u = self._explorer.fillers(distance, self._trainer.count)
        self._fillers += len(u)
        return self._look_at(u)

    def _look_at(self, u: Array) -> bool:
        """Run points that should hold no surprise, and go downhill from one whose g is unexpectedly low."""
        if not len(u):
            return False
        floors = self._trainer.belief.floors(u)
        g = self._trainer.run(u)
        if (low := np.flatnonzero((g > 0) & (g < 0.99 * floors))).size and self._descents < _MOST_DESCENTS:
            self._descents += 1
            descend(self._trainer.runs.run, u[low[0]], g[low[0]], self._trainer.runs.likeliest_failure())
            self._trainer.belief.learn(self._trainer.runs)
        return True
