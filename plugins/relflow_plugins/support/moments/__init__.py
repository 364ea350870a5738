"""Methods that take pf from a density fitted to the first four moments of g."""
