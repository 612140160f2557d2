"""Sums, perturbations and boxes of sine-Gordon, against conformal data and against p = 1/n."""

from functools import cache

import numpy as np
import pytest
from scipy.special import k1

import symff


@cache
def at(p):
    return symff.model("sine-gordon", p=p)


@pytest.mark.parametrize(("p", "up_to", "missing"), [(1.2, 2, 0.02), (0.37, 3.2, 0.01)])
@pytest.mark.slow
def test_sum_rules(p, up_to, missing):
    model, common = at(p), {"up_to": up_to, "tolerance": 1e-3}
    assert symff.c_theorem(model, **common).total == pytest.approx(1, missing / 4)
    weight = symff.delta_sum_rule(model.exponential(0.3), **common)
    assert weight.total == pytest.approx(0.09 * p / (1 + p), missing)
    forward, backward = model.operator("j_plus"), model.operator("j_minus")
    level = symff.moment(forward, 0, other=backward, **common)  # it is β²/4π for the level
    assert -np.pi * level.total == pytest.approx(2 * p / (1 + p), missing / 10)


def test_four_solitons_bring_the_central_charge_closer():
    four = symff.c_theorem(at(1.5), 4, tolerance=0.05).terms["s", "s", "sb", "sb"].value
    two = symff.c_theorem(at(1.5), 2).total
    assert 1 - two > 3e-3 and two + four == pytest.approx(1, abs=3e-5)


@pytest.mark.parametrize(("k", "solitons"), [(0.3, 0), (0.25, 1), (0, -1)])
def test_the_conformal_scale_normalises_the_correlator(k, solitons):
    operator, r = at(0.62).exponential(k, solitons=solitons), 0.1
    series = symff.correlator(operator, r, 3, conformal=True, tolerance=1e-3)
    power = 2 * float(2 * operator.dimension - operator.spin)
    assert abs(series.total + series.disconnected) * r**power == pytest.approx(1, 0.05)


def test_the_conjugate_of_an_operator_that_creates_solitons():
    operator, point = at(0.62).exponential(0.2, solitons=1), (0.7, 0, -0.4, 1)
    for state in (("s",), (1, "s"), ("s", "sb", 1, "s")):
        own = point[: len(state)]
        created = operator.conjugate().matrix_element(state, ()).numpy(*own)
        assert created == pytest.approx(operator.form_factor(*state).numpy(*own).conjugate())


@pytest.mark.parametrize(
    "feature",
    [
        lambda m: symff.correlator(m.exponential("1/4"), 0.5, 2.9).total,
        lambda m: symff.structure_factor(m.operator("T"), 2.5, 2.9, q=0.4).total,
        lambda m: symff.quench(m.exponential("1/2"), m.operator("sin"), 1, 2.5).total,
        lambda m: [symff.mass_shift(m.exponential(1), a) for a in ("s", 1)],
        lambda m: symff.tba(m, [0.01, 1, 30]).c_eff,
        lambda m: [m.mass(0.3), float(m.bulk_energy), float(m.operator("Theta").conformal_scale)],
        lambda m: symff.finite_volume(m, 9).state(("s", 0), ("s", 1), ("s", 3)).energy,
        lambda m: [s.energy for s in symff.finite_volume(m, 9).levels(2.9, momentum=1)],
    ],
)
@pytest.mark.slow
def test_results_join_the_diagonal_ones(feature):
    assert np.allclose(feature(at("0.500000001")), feature(at("1/2")), rtol=1e-6, atol=0)


def test_a_decay_joins_the_diagonal_one():
    beside, diagonal = (symff.decay_widths(at(p).exponential(2), 3) for p in ("0.250000001", "1/4"))
    assert beside[1, 1] == pytest.approx(diagonal[1, 1], 1e-6)


def test_a_large_circle_sees_each_particle():
    masses = np.array([float(mass) for mass in at(0.37).masses.values()])
    assert symff.tba(at(0.37), 60).c_eff == pytest.approx(
        360 / np.pi**2 * masses @ k1(60 * masses), 1e-10, 0
    )


def test_a_pair_of_solitons_has_a_level_in_each_eigenchannel():
    model, box = at(1.5), symff.finite_volume(at(1.5), 6)
    for number, sign in ((0.5, 1), (1, -1)):
        theta = box.state(("s", number), ("sb", -number)).rapidities[0]
        through, back = (model.s_matrix("s", "sb", 2 * theta, reflection=r) for r in (False, True))
        assert np.exp(6j * np.sinh(theta)) * complex(through + sign * back) == pytest.approx(1)
    with pytest.warns(symff.SymffWarning, match="all alike"):
        box.levels(3.5)


def test_lagrangian_units_of_the_relatives():
    lightest, relative = symff.model("sinh-gordon", B=-0.4), at(0.2)
    assert lightest.mass(0.3) == pytest.approx(relative.mass(0.3), 1e-12)
    assert symff.model("D6").mass(0.3) == pytest.approx(relative.mass(0.3))
    scale = symff.model("D6").operator("cos_1").conformal_scale
    assert scale == pytest.approx(2**0.5 * lightest.exponential("1/2").conformal_scale)
    # The vacuum energy is −U m², and its slope in g is the vacuum value of the potential.
    model = symff.model("sinh-gordon", B=0.4)
    energy = [-float(model.bulk_energy) * model.mass(g) ** 2 for g in (1 - 1e-5, 1 + 1e-5)]
    vacuum = float(model.exponential(1).conformal_scale) * model.mass(1) ** -0.5
    assert (energy[1] - energy[0]) / 2e-5 == pytest.approx(2**0.5 * vacuum)
