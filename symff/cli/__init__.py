"""The `symff` command."""
