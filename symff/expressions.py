"""The SymPy functions that results hold. What `sympy.srepr` writes finds them here."""

from symff.symbolic.blocks import g, h
from symff.symbolic.functions import K, Kn, SolitonF, Within
from symff.symbolic.products import product_function

__all__ = ["K", "Kn", "SolitonF", "Within", "g", "h", "product_function"]
