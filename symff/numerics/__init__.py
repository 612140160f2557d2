"""Lowering exact results to mpmath and NumPy."""
