"""The parts of the `python` model."""
