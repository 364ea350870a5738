"""The built-in transforms, one to a module."""
