"""Failure probabilities that allow for uncertain parameters."""
