"""Correlations and copulas: from what a study states to a checked Dependence."""

from .dependence import Dependence, read_dependence

__all__ = ["Dependence", "read_dependence"]
