from fractions import Fraction
from itertools import pairwise

import mpmath
import numpy as np
import paper
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import as_printed, close, model

import symff
from symff.axioms.pairs import pole_orders

FAMILIES = st.one_of(
    st.integers(2, 9).map("A{}".format),
    st.integers(4, 9).map("D{}".format),
    st.integers(1, 6).map(lambda n: f"M(2,{2 * n + 3})"),
)
MODELS = FAMILIES | st.sampled_from(["E6", "E7", "E8", "sinh-gordon", "bullough-dodd"])


@pytest.mark.parametrize(
    ("name", "table", "block", "steps"),
    [("E7", paper.TABLE_2_CORRECTED, paper.f, 18), ("E6", paper.TABLE_7, paper.s, 12)],
)
def test_tables_2_and_7(name, table, block, steps):
    entries = paper.entries(table)
    count = len(model(name).particles)
    assert len(entries) == count * (count + 1) // 2
    for pair, (sign, blocks) in entries.items():
        value = sign * mpmath.fprod(block(mpmath.mpf(x) / steps, 0.37) ** n for x, n, _ in blocks)
        assert close(model(name).s_matrix(*pair, 0.37), value, 12), pair
        found = {(b.angle, b.particle) for b in model(name).bound_states(*pair)}
        assert found == {(Fraction(x, steps), c) for x, _, c in blocks if c}


def test_tables_1_and_6():
    e7, e6 = model("E7"), model("E6")
    printed = "1.00000 1.28558 1.87939 1.96962 2.53209 2.87939 3.70167"
    assert all(map(as_printed, e7.masses.values(), printed.split()))
    assert [a for a, (q,) in e7.charges.items() if q == Fraction(1, 2)] == ["1", "3", "6"]
    printed = "1.00000 1.00000 1.41421 1.93185 1.93185 2.73205"
    assert all(map(as_printed, e6.masses.values(), printed.split()))
    assert [3 * q for (q,) in e6.charges.values()] == [1, 2, 0, 1, 2, 0]


def test_conformal_data_and_mass_coupling():
    assert (model("E7").central_charge, model("E7").dimension) == (Fraction(7, 10), Fraction(1, 10))
    assert (model("M(2,7)").central_charge, model("M(2,7)").dimension) == (
        Fraction(-68, 7),
        Fraction(-3, 7),
    )
    assert as_printed(model("E7").bulk_energy, "0.0942097")
    assert as_printed(model("E6").bulk_energy, "0.1056624")
    for name, printed in [("E7", "3.745372836"), ("E6", "3.746559718"), ("E8", "4.40490858")]:
        assert as_printed(model(name).mass_coupling, printed)
    assert model("E7").mass(2**9) == pytest.approx(3.745372836 * 2**5)


@given(MODELS, st.data(), st.floats(0.1, 2), st.floats(-1, 1))
def test_unitarity_crossing_and_bootstrap(name, data, real, imaginary):
    theory, theta = model(name), mpmath.mpc(real, imaginary)
    a, b, d = (data.draw(st.sampled_from(theory.particles)) for _ in range(3))
    s, masses = theory.s_matrix, {k: m.to_mpmath() for k, m in theory.masses.items()}
    assert close(s(a, b, theta) * s(b, a, -theta), 1, 13)
    assert close(s(a, b, 1j * mpmath.pi - theta), s(theory.antiparticle(a), b, theta), 12)
    for bound in theory.bound_states(a, b):
        turn = mpmath.expjpi(mpmath.mpf(bound.angle.numerator) / bound.angle.denominator)
        momentum = masses[a] * turn + masses[b]
        assert close(abs(momentum), masses[bound.particle], 13)
        moved = theta - 1j * mpmath.arg(momentum)
        assert close(
            s(a, d, moved + mpmath.log(turn)) * s(b, d, moved), s(bound.particle, d, theta), 10
        )


@given(FAMILIES)
def test_theta_gives_every_particle_its_mass(name):
    theory = model(name)
    for a, mass in theory.masses.items():
        value = theory.operator("Theta").form_factor(theory.antiparticle(a), a)("i*pi", 0)
        assert close(value, 2 * mpmath.pi * mass.to_mpmath() ** 2, 14)


@pytest.mark.parametrize(
    ("name", "chains"),
    [("E8", ["2687531", "84"]), ("D6", ["1234s", "4c"]), ("A5", ["12345"]), ("M(2,9)", ["1233"])],
)
def test_masses_and_pole_orders_follow_the_diagram(name, chains):
    smatrix = model(name)._smatrix
    incidence = np.zeros((len(smatrix.labels),) * 2, dtype=int)
    for a, b in (map(smatrix.labels.index, edge) for chain in chains for edge in pairwise(chain)):
        incidence[a, b] = incidence[b, a] = 1
    vector = np.abs(np.linalg.eigh(incidence)[1][:, -1])
    assert smatrix.float_masses == pytest.approx(vector / vector.min())
    before, current = 0 * incidence, np.identity(len(vector), dtype=int)
    for k in range(1, smatrix.divisions):
        assert [
            [pole_orders(smatrix).get((a, b, k), 0) for a in smatrix.species]
            for b in smatrix.species
        ] == before.tolist()
        before, current = current, incidence @ current - before


def test_couplings_are_residues_and_imaginary_in_lee_yang():
    [bound] = model("lee-yang").bound_states(1, 1)
    assert bound.coupling**2 == -2 * symff.model("E6").masses["H"] + 2  # −2√3
    assert complex(bound.coupling).imag > 0
    with mpmath.workdps(40):
        near = model("E7").s_matrix(1, 1, "5i*pi/9 + 1e-20i") * mpmath.mpf("1e-20")
        assert close(near, model("E7").bound_states(1, 1)[1].coupling.to_mpmath() ** 2, 18)


def test_names_ignore_case_and_errors_list_the_valid_ones():
    assert symff.model("Tricritical-Ising") is symff.model("e7")
    assert symff.model("m(2, 5)") is symff.model("lee-yang")
    assert symff.model("E7").operator("THETA") is symff.model("E7").operator("theta")
    for name in ["E9", "A0", "D3", "M(2,6)", "M(2,3)", ""]:
        with pytest.raises(symff.InputError, match="E6, E7, E8"):
            symff.model(name)
    with pytest.raises(symff.LimitError, match="limit is 24"):
        symff.model("A1000000")
    with pytest.raises(symff.InputError, match="Theta, epsilon, sigma"):
        symff.model("E7").operator("phi")
    with pytest.raises(symff.InputError, match="l, lb, L, h, hb, H"):
        symff.model("E6").operator("Theta").form_factor("LB")
    with pytest.raises(symff.PoleError, match="order 3 at θ = 5iπ/9"):
        symff.model("E7").s_matrix(4, 4, "5i*pi/9")
