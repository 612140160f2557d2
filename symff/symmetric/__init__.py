"""Symmetric polynomials: their bases, the changes of basis, and one evaluator. No physics."""
