"""Angles, the function K, and the products of sines and K that pair functions and constants are."""
