"""The residue equations, tested numerically on values alone."""

import mpmath
from support import close

DIGITS, STEP = 70, mpmath.mpf(2) ** -70


def locality(op, particle):
    turns = op.locality[particle]
    return mpmath.expjpi(mpmath.mpf(2 * turns.numerator) / turns.denominator)


def kinematic_residue_holds(op, state, theta):
    """True if the first two particles are not conjugate."""
    (first, second, *rest), theory = state, op.model
    if first != theory.antiparticle(second):
        return True
    near = op.form_factor(*state)(theta[1] + 1j * (mpmath.pi + STEP), *theta[1:]) * STEP
    phases = (
        theory.s_matrix(second, b, theta[1] - t) for b, t in zip(rest, theta[2:], strict=True)
    )
    shorter = op.form_factor(*rest)(*theta[2:])
    crossed = locality(op, first) * mpmath.fprod(phases) if op.replicas == 1 else 0
    expected = (1 - crossed) * shorter
    return abs(near - expected) <= 1e-15 * (abs(shorter) or 1)


def bound_state_residues_hold(op, state, theta):
    (a, b, *rest), theory = state, op.model
    for bound in theory.bound_states(a, b):
        angle = 1j * mpmath.pi * bound.angle.numerator / bound.angle.denominator
        doubling = theory.s_matrix(a, b, angle + STEP) / theory.s_matrix(a, b, angle + 2 * STEP)
        order = int(mpmath.nint(mpmath.log(abs(doubling), 2)))
        momentum = theory.masses[a] * mpmath.exp(angle) + theory.masses[b]
        near = op.form_factor(*state)(theta[1] + angle + 1j * STEP, *theta[1:])
        fused = op.form_factor(bound.particle, *rest)(
            theta[1] + 1j * mpmath.arg(momentum), *theta[2:]
        )
        if not close(near * STEP ** ((order + 1) // 2), bound.coupling * fused, 15):
            return False
    return True
