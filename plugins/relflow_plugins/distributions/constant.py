"""A variable that does not vary."""

from relflow import Family, InputError


def constant(value: float) -> float:
    """A fixed value."""
    return value


def from_moments(mean: float, std: float = 0.0) -> dict[str, float]:
    if std:
        raise InputError("a constant has no spread. Remove this, or choose another family.", ["std"])
    return {"value": mean}


PLUGIN = Family(
    constant,
    {"value": "The value."},
    from_moments=from_moments,
    aliases=("deterministic", "fixed", "const", "det", "常量", "常数", "定值", "确定性"),
)
