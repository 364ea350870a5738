"""The expression language: arithmetic on named arrays, and nothing else."""

from .expression import Expression
from .tokens import is_name

__all__ = ["Expression", "is_name"]
