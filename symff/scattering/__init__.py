"""Diagonal S-matrices: amplitudes, fusions, masses, symmetry, and the diagnosis of misprints."""
