"""Imaginary rapidities, counted in steps of π/N."""

from fractions import Fraction


def angle_text(k: int, divisions: int) -> str:
    """iπk/N as people write it."""
    alpha = Fraction(k, divisions)
    if not alpha:
        return "0"
    count = {1: "", -1: "-"}.get(alpha.numerator, str(alpha.numerator))
    return f"{count}iπ" + (f"/{alpha.denominator}" if alpha.denominator > 1 else "")
