"""YAML 1.2 and JSON as people type them, read into plain data with a line for every key."""

from .data import MAX_DEPTH, MAX_VALUES, Keys, read_yaml
from .scalars import read_scalar

__all__ = ["MAX_DEPTH", "MAX_VALUES", "Keys", "read_scalar", "read_yaml"]
