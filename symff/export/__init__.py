"""Text, LaTeX, SymPy, Mathematica, JSON and plots."""
