"""What the methods that stand beside FORM, or build on it, have in common."""
