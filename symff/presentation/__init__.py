"""Results as a person reads them: closed forms, text, LaTeX, SymPy, Mathematica and plots."""
