"""Exact numbers as short formulas, held in plain trees."""
