"""The classes and functions that `symff` exports."""
