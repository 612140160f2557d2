"""The bridge to SymPy."""
