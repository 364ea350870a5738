"""Learning a limit state from few runs of the true model."""
