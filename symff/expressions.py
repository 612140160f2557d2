"""The SymPy functions that results hold. What `sympy.srepr` writes finds them here."""

from symff.symbolic.blocks import g, h
from symff.symbolic.functions import K
from symff.symbolic.products import product_function

__all__ = ["K", "Within", "g", "h", "product_function"]
from symff.symbolic.functions import Within
