"""symff and a baseline on one job. Each run prints its seconds, imports and light states aside."""

import math
import sys
import time
from collections.abc import Callable
from functools import partial

import mpmath
from sympy_solver import SympySolver

import symff
from symff.algebra.tower import tower_particles
from symff.api.operator import operator_of
from symff.symmetric.basis_change import to_sigma_basis


def symff_tower(model: str, count: int) -> str:
    symff.model("lee-yang").operator("Theta").tower(4)  # finishes the imports
    theta = symff.model(model).operator("Theta")
    start = time.perf_counter()
    theta.tower(count)
    return f"{time.perf_counter() - start}"


def sympy_tower(model: str, count: int) -> str:
    """The seconds in all, and those in row reduction. The result is compared with symff's."""
    solver = operator_of(symff.model(model).operator("Theta")).solver
    state, baseline = tuple(sorted(tower_particles(solver.smatrix, count))), SympySolver(solver)
    expected = to_sigma_basis(solver.numerator(state), solver.system.ansatz.support(state))
    print("ready", flush=True)
    start = time.perf_counter()
    constant, found = baseline.polynomial(state)
    elapsed = time.perf_counter() - start
    assert found == baseline.convert(state, expected * constant.inverse())
    return f"{elapsed} {baseline.reduction_seconds}"


def mixed_integral(alpha: mpmath.mpf, theta: mpmath.mpf, depth: int) -> mpmath.mpc:
    """The paper's mixed representation of g_α."""
    square = ((1j * mpmath.pi - theta) / (2 * mpmath.pi)) ** 2
    product = mpmath.mpf(1)
    for k in range(depth):
        above = (1 + square / (k + 1 - alpha / 2) ** 2) * (1 + square / (k + (1 + alpha) / 2) ** 2)
        below = (1 + square / (k + 1 + alpha / 2) ** 2) * (1 + square / (k + (3 - alpha) / 2) ** 2)
        product *= (above / below) ** (k + 1)

    def integrand(t: mpmath.mpf) -> mpmath.mpc:
        kernel = mpmath.cosh(t * (1 - 2 * alpha) / 2) / (t * mpmath.cosh(t / 2) * mpmath.sinh(t))
        damping = (depth + 1 - depth * mpmath.exp(-2 * t)) * mpmath.exp(-2 * depth * t)
        return kernel * damping * mpmath.sin((1j * mpmath.pi - theta) * t / (2 * mpmath.pi)) ** 2

    return product * mpmath.exp(2 * mpmath.quad(integrand, [0, mpmath.inf]))


def kay(w: mpmath.mpc) -> mpmath.mpc:
    """K(w) by the dilogarithm, as symff takes it."""
    if w.imag < 0:
        return kay(w.conjugate()).conjugate()
    q, i_pi = mpmath.expjpi(2 * w), 1j * mpmath.pi
    dilogarithm = mpmath.polylog(2, q) - mpmath.pi**2 / 6
    return mpmath.exp(w * mpmath.log(1 - q) - i_pi * w * w / 2 + dilogarithm / (2 * i_pi))


def from_dilogarithms(alpha: mpmath.mpf, theta: mpmath.mpc) -> mpmath.mpc:
    """g_α, up to a constant."""
    w = theta / (2j * mpmath.pi)
    halves = alpha / 2, (1 - alpha) / 2
    return mpmath.fprod(mpmath.sinpi(w + a) * kay(w - a) / kay(w + a) for a in halves)


def minimal_form_factor() -> str:
    """Seconds for one g_{1/9} at 50 digits: by symff, by its formula in mpmath, and by the
    integral at its best depth. The constant of the formula is not timed."""
    with mpmath.workdps(50):
        points, alpha = [mpmath.mpf(k) / 4 for k in range(1, 21)], mpmath.mpf(1) / 9
        values = []

        def seconds(function: Callable[[mpmath.mpf], mpmath.mpc]) -> float:
            """For each point. A method that disagrees with the first counts as endless."""
            function(points[0] / 2)  # mpmath keeps its nodes
            start = time.perf_counter()
            values.append([function(theta) for theta in points])
            elapsed = time.perf_counter() - start
            agree = all(map(partial(mpmath.almosteq, rel_eps=1e-46), values[0], values[-1]))
            return elapsed / len(points) if agree else math.inf

        own = seconds(partial(symff.g, alpha))
        constant = symff.g(alpha, 1) / from_dilogarithms(alpha, mpmath.mpf(1))
        formula = seconds(lambda theta: constant * from_dilogarithms(alpha, theta))
        depths = (5, 10, 20, 40, 80)
        quadrature = min(seconds(partial(mixed_integral, alpha, depth=depth)) for depth in depths)
    return f"{own} {formula} {quadrature}"


if __name__ == "__main__":
    if sys.argv[1] == "minimal":
        print(minimal_form_factor())
    else:
        print(
            {"symff": symff_tower, "sympy": sympy_tower}[sys.argv[1]](sys.argv[2], int(sys.argv[3]))
        )
