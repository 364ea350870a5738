"""Distributions, dependence and the map to standard normal space."""
