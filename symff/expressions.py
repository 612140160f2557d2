"""The SymPy functions that results hold. What `sympy.srepr` writes finds them here."""

from symff.presentation.sympy_blocks import g, h
from symff.presentation.sympy_functions import K
from symff.presentation.sympy_products import product_function

__all__ = ["K", "Within", "g", "h", "product_function"]
from symff.presentation.sympy_functions import Within
