"""The built-in solvers, one to a module."""
