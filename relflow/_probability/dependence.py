"""The stated dependence among variables."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any


@dataclass(frozen=True)
class Dependence:
    pairs: Mapping[tuple[str, str], float] = field(default_factory=dict)
    copulas: tuple[Any, ...] = ()

    def __bool__(self) -> bool:
        return bool(self.pairs or self.copulas)

    def among(self, names: Collection[str]) -> "Dependence":
        return Dependence({pair: rho for pair, rho in self.pairs.items() if set(pair) <= set(names)})


def read_dependence(
    correlation: Any, copula: Any, marginals: Mapping[str, Any], constants: Mapping[str, float], folder: Path
) -> Dependence:
    return Dependence({(a, b): rho for a, b, rho in correlation or ()})
