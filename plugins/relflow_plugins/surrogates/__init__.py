"""The built-in surrogates, one to a module."""
