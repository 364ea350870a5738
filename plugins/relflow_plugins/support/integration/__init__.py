"""Quadrature of the failure region in up to three dimensions: exact along lines, adaptive across them."""
