"""Exact algebra on results: the paper's forms, cancelling and limits."""
