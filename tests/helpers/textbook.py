"""Problems with known answers, worked out by quadrature and constrained optimisation outside relflow."""

import relflow


def normal(mean=0, std=1):
    return {"dist": "normal", "mean": mean, "std": std}


def lognormal(mean, std):
    return {"dist": "lognormal", "mean": mean, "std": std}


def gumbel(mean, std):
    return {"dist": "gumbel", "mean": mean, "std": std}


SPECS = {
    "A": {"variables": {"R": lognormal(100, 12), "S": gumbel(50, 7.5)}, "limit_state": "R - S"},
    "B": {"variables": {"fy": normal(290, 25), "d": normal(30, 3)}, "limit_state": "pi * d^2 * fy / 4 - 1e5"},
    "C": {"variables": {"R": normal(20, 4), "S": gumbel(14, 3.5)}, "limit_state": "R - S"},
    "D": {
        "variables": {"X1": normal(60, 6), "X2": lognormal(2000, 74), "X3": lognormal(24, 1.2), "X4": gumbel(50, 10)},
        "limit_state": "X2 - 8100 * (X1 + X4) / X3^2",
    },
    "E": {
        "variables": {"X1": lognormal(10, 2), "X2": gumbel(20, 5)},
        "correlation": [["X1", "X2", 0.5]],
        "limit_state": "X1^2 - 2 * X2",
    },
}
EXACT_PF = {"A": 5.98509e-4, "B": 2.18382e-3, "C": 0.126663, "D": 0.0436065, "E": 4.11248e-3}
FORM_BETA = {"A": 3.24660, "B": 2.87221, "C": 1.20898, "D": 1.76184, "E": 2.68594}


def problem(name, **changes):
    return relflow.Problem(**SPECS[name] | changes)


def standard(limit_state, names="XY", **more):
    """A problem in independent standard normal variables."""
    return relflow.Problem({name: normal() for name in names}, limit_state, **more)


def black_box(spec, vectorized=True):
    """The same problem behind a Python function, so that relflow cannot see the formula."""
    formula = relflow.Expression(spec["limit_state"])

    def model(**inputs):
        return formula(inputs) if vectorized else float(formula(inputs))

    hidden = {"limit_state": None, "model": {"type": "python", "function": model, "vectorized": vectorized}}
    return relflow.Problem(**spec | hidden)
