"""Bayesian updating of model parameters from a table of observations."""
