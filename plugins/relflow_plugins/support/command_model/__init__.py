"""The parts of the `command` model."""
