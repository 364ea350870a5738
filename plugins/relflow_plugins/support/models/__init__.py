"""What the built-in models have in common."""
