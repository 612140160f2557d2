"""The next member of each tower after the paper's: P_6 of E7 and P_3 of E6."""

from report import Results, show

import symff


def results() -> Results:
    for name in ("E7", "E6"):
        theta = symff.model(name).operator("Theta")
        four, six = theta.tower(4), theta.tower(6)
        # The kinematic recursion, checked exactly at one point.
        assert six.Q(-7, 7, 1, 2, 3, 5) == four.recursion(7, 1, 2, 3, 5)
        yield f"Six light particles in {name}", six


if __name__ == "__main__":
    show((heading, tower.text()) for heading, tower in results())
