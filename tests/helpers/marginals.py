"""Builds single distributions and transforms through the public interface."""

import relflow


def marginal(spec, **more):
    return relflow.Problem({"X": spec}, "X", **more).variables["X"]


def transform_of(problem, transform=None):
    """The transform that a solver would be handed."""
    seen = []

    def capture(task, options):
        seen.append(task.transform)
        return relflow.Result.failure("Only the transform was wanted.")

    class Plugin:
        @relflow.hookimpl
        def relflow_solvers(self):
            return {"capture": relflow.Solver(capture)}

    again = relflow.Problem(**problem.spec, plugins=[Plugin()], folder=problem.folder)
    result = relflow.solve(again, "capture", transform=transform)
    assert seen, result.warnings
    return seen[0]


def joint(variables, **more):
    """A problem that uses all its variables."""
    return relflow.Problem(variables, " + ".join(variables), **more)
