"""Values of form factors and special functions: to any precision, and in NumPy."""
