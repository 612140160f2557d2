"""Operators, and how each is picked out of the space of solutions."""
