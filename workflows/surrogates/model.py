def margin(X1, X2, X3, X4):
    """Stands for a finite-element run: relflow sees only the number that comes back."""
    return X2 - 8100 * (X1 + X4) / X3**2
