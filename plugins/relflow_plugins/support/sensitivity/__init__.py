"""Derivatives of FORM's β from the design point alone."""

from .slopes import Slopes

__all__ = ["Slopes"]
