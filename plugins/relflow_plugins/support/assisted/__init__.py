"""Running another method on a stand-in for the model: a trained surrogate, or a local quadratic."""
