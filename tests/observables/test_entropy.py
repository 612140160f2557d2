"""Entanglement entropies, against chains of free fermions and against their own limits."""

import json
from functools import cache

import numpy as np
import pytest
from scipy.linalg import toeplitz
from support import model, operator

import symff
from symff.cli.main import main

MASSES = 0.02, 0.01  # per site
LONG = 8  # correlation lengths, which is as good as infinite
MOMENTA = 2 * np.pi * np.arange(2**13) / 2**13
DIRAC = symff.model("sine-gordon", p=1)


@cache
def ising_occupations(mass, sites):
    """Of the modes of an interval, in a transverse field e^mass times the critical one."""
    symbol = np.exp(mass) - np.exp(1j * MOMENTA)
    row = np.fft.ifft(symbol / abs(symbol)).real
    matrix = toeplitz(row[:sites], row[-np.arange(sites)])
    return (1 + np.linalg.svd(matrix, compute_uv=False)) / 2


@cache
def dirac_occupations(mass, sites):
    """The same for hopping fermions in a staggered potential."""
    hopping, potential = -2 * np.cos(MOMENTA), 2 * np.sinh(mass)
    even, odd = (
        toeplitz(np.fft.ifft(part / np.hypot(hopping, potential)).real[:sites])
        for part in (hopping, potential)
    )
    return np.linalg.eigvalsh((np.eye(sites) - even - odd * (-1) ** np.arange(sites)) / 2)


def lattice_entropy(occupations, n, r, flux=0):
    """The lattice adds ±m^((1 − 2 flux)/n), which cancels between the phases, and its square."""

    def of(mass, length):
        p = np.clip(occupations(mass, round(length / abs(mass))), 1e-15, 1 - 1e-15)
        if n == 1:
            return -np.sum(p * np.log(p) + (1 - p) * np.log(1 - p))
        return np.sum(np.log(abs(p**n * np.exp(2j * np.pi * flux) + (1 - p) ** n))) / (1 - n)

    coarse, fine = (np.mean([of(m, r) - of(m, LONG) for m in (mass, -mass)]) for mass in MASSES)
    return fine + (fine - coarse) / (2 ** (2 * (1 - 2 * flux) / n) - 1)


@pytest.mark.parametrize(
    ("owner", "occupations"), [(model("ising"), ising_occupations), (DIRAC, dirac_occupations)]
)
@pytest.mark.parametrize(("n", "r"), [(1, 3), (1.5, 2), (2.371, 2), (2, 0.4), (3, 0.4)])
@pytest.mark.slow
def test_entropies_are_those_of_a_chain(owner, occupations, n, r):
    series = symff.entropy(owner, r, n, 4)
    shorter, chain, longer = (lattice_entropy(occupations, n, r + d) for d in (-0.04, 0, 0.04))
    assert series.total == pytest.approx(chain, 5e-3)
    assert series.slope == pytest.approx(r * (longer - shorter) / 0.08, 2e-2)
    assert series.total != pytest.approx(lattice_entropy(occupations, n + 0.1, r), 5e-3)


@pytest.mark.parametrize(("n", "r"), [(2, 0.4), (2.371, 2)])
def test_charged_moments_are_those_of_a_chain(n, r):
    twist = DIRAC.twist_field(n, DIRAC.exponential(0.2137))
    found = np.log1p(symff.correlator(twist, r, 4).total) / (1 - n)
    assert found == pytest.approx(lattice_entropy(dirac_occupations, n, r, 0.2137), 5e-3)


@pytest.mark.parametrize("owner", [model("E7"), symff.model("sinh-gordon", B=0.37)])
def test_the_continuation_tends_to_the_two_particle_law(owner):
    law, near, nearer = (symff.entropy(owner, 0.7, n, 2.6) for n in (1, 1.002, 1.001))
    assert 2 * nearer.total - near.total == pytest.approx(law.total, 1e-4)
    assert 2 * nearer.slope - near.slope == pytest.approx(law.slope, 1e-4)
    assert nearer.total != pytest.approx(law.total, 1e-4)


@pytest.mark.parametrize("n", [2, 3, 4])
def test_the_sum_over_copies_passes_through_whole_numbers(n):
    below, whole, above = (
        symff.correlator(model("potts").twist_field(x, "mu"), 0.7, 2).total
        for x in (n - 1e-6, n, n + 1e-6)
    )
    assert below < whole < above and (below + above) / 2 == pytest.approx(whole, 1e-10)


def test_a_series_says_which_channels_it_lacks():
    whole, real = (symff.entropy(model("potts"), 1, n, 3) for n in (2, 2.5))
    assert ("1", "1", "1") in whole.terms and "left out.\nAs n" not in whole.text()
    assert list(real.terms) == [("1", "2")] and "more than two particles" in real.text()
    assert "more particles are left out" in symff.entropy(model("potts"), 1).text()


def test_the_von_neumann_entropy_after_a_quench():
    """In Ising, it oscillates about the entropy of the new mass."""
    field, times = operator("ising", "Theta"), np.linspace(200, 200 + np.pi, 41)
    limit = symff.entropy_after_quench(field, times, up_to=2).total
    sides = [symff.entropy_after_quench(field, times, n, 2).total for n in (0.999, 1.001)]
    assert sum(sides) / 2 == pytest.approx(limit, abs=1e-5)
    # g ∫Θ changes the mass by 2πg m, and S = −(c/6) log m.
    assert limit[:-1].mean() == pytest.approx(-2 * np.pi / 12, 1e-4)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: symff.entropy(model("ising"), 1, 0), "must be positive"),
        (lambda: symff.entropy(model("ising"), 1, 2 + 1j), "must be real"),
        (lambda: symff.entropy(model("ising"), 1, 0.5), "known for n > 1"),
        (lambda: symff.entropy(model("ising"), 1, "n"), "need a value for n"),
        (lambda: symff.entropy(model("ising"), -1), "must be positive"),
        (lambda: symff.entropy(model("ising"), 1, 1, 1.5), "below the first channel"),
        (lambda: symff.entropy(model("lee-yang"), 1), "not unitary"),
        (lambda: symff.entropy_after_quench(operator("lee-yang"), 1), "not unitary"),
        (lambda: symff.delta_sum_rule(model("ising").twist_field(0.4)), "n > 1/2"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(symff.InputError, match=message):
        call()


def test_a_model_that_is_not_unitary_gets_a_warning():
    with pytest.warns(symff.SymffWarning, match="not unitary"):
        symff.entropy(model("lee-yang"), 2, 2, 2)


def test_the_command_line(capsys, tmp_path):
    plot = tmp_path / "entropy.png"
    words = ["entropy", "ising", "--n", "2.5", "--r", "1", "2", "--format", "json"]
    assert main([*words, "--plot", str(plot)]) == 0 and plot.stat().st_size
    printed, series = (
        json.loads(capsys.readouterr().out),
        symff.entropy(model("ising"), [1, 2], 2.5),
    )
    assert printed["total"] == pytest.approx(series.total)
    assert printed["r dS/dr"] == pytest.approx(series.slope)
