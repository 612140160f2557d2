"""Sum rules, correlators, structure factors and first-order perturbation theory."""
