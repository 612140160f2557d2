"""The kinds of number that formulas are computed in, and linear algebra over them. No physics."""
