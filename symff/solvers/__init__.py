"""Solves the equations of `symff.axioms` exactly, and verifies the solutions. No physics."""
