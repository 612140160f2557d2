"""Exact algebra with no physics in it."""
