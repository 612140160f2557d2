"""What defines a model, and the catalogue of those that have names."""
