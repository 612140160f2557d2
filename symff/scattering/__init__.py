"""S-matrices, masses, fusions and the catalogue of models."""
