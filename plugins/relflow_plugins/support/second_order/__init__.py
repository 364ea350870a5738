"""Probabilities beyond a curved surface."""
