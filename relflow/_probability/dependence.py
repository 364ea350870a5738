"""The stated dependence among variables."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any


@dataclass(frozen=True)
class Dependence:
    copulas: tuple[Any, ...] = ()

    def among(self, names: Sequence[str]) -> "Dependence":
        return self


def read_dependence(
    correlation: Any, copula: Any, marginals: Mapping[str, Any], constants: Mapping[str, float], folder: Path
) -> Dependence:
    if correlation or copula:
        raise NotImplementedError("dependence")
    return Dependence()
