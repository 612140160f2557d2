"""Exact objects as plain JSON values, for the cache and for saved results."""

from fractions import Fraction
from typing import Any

import numpy as np

from symff.axioms.ansatz import Ansatz, OperatorData
from symff.axioms.states import tally
from symff.domains.cyclotomic import Cyclotomic, CyclotomicField
from symff.scattering.smatrix import SMatrix, State
from symff.special.constants import Constant
from symff.symmetric.laurent import SymmetricLaurent
from symff.symmetric.sigma import SigmaPolynomial, SigmaRing


def encode_number(number: Cyclotomic) -> dict[str, Any]:
    numerators, denominator = number.coordinates()
    return {"numerators": list(numerators), "denominator": denominator}


def decode_number(field: CyclotomicField, data: dict[str, Any]) -> Cyclotomic:
    return field.from_coordinates(data["numerators"], data["denominator"])


def encode_constant(constant: Constant) -> dict[str, Any]:
    return {
        "value": encode_number(constant.value),
        "sines": [list(entry) for entry in constant.sines],
        "K": [list(entry) for entry in constant.k_powers],
        "pi": constant.pi,
        "radicand": encode_number(constant.radicand) if constant.radicand else None,
    }


def decode_constant(field: CyclotomicField, data: dict[str, Any]) -> Constant:
    sines, k_powers = (tuple((int(k), int(n)) for k, n in data[key]) for key in ("sines", "K"))
    radicand = decode_number(field, data["radicand"]) if data["radicand"] else None
    return Constant(decode_number(field, data["value"]), sines, k_powers, int(data["pi"]), radicand)


def encode_polynomial(polynomial: SymmetricLaurent) -> dict[str, Any]:
    return {
        "exponents": polynomial.rows.tolist(),
        "powers": list(polynomial.powers),
        "numerators": polynomial.numerators.tolist(),
        "denominator": polynomial.denominator,
    }


def decode_polynomial(
    field: CyclotomicField, state: State, data: dict[str, Any]
) -> SymmetricLaurent:
    size, powers = len(data["exponents"]), tuple(data["powers"])
    rows = np.array(data["exponents"], dtype=np.int16).reshape(size, len(state))
    numerators = np.array(data["numerators"], dtype=object).reshape(size, len(powers))
    return SymmetricLaurent(field, tally(state)[1], rows, numerators, powers, data["denominator"])


def encode_sigma(polynomial: SigmaPolynomial) -> list[Any]:
    return [[exponents, encode_number(value)] for exponents, value in polynomial.terms.items()]


def decode_sigma(ring: SigmaRing, data: list[Any]) -> SigmaPolynomial:
    return ring.from_terms({tuple(key): decode_number(ring.field, value) for key, value in data})


def encode_operator(operator: OperatorData) -> dict[str, Any]:
    return {
        "semi_local": sorted(operator.ansatz.semi_local),
        "growth": list(operator.ansatz.growth.as_integer_ratio()),
        "conserved": operator.conserved,
        "scales": [[list(q), encode_constant(scale)] for q, scale in operator.scales.items()],
        "clustering": [[a, encode_constant(limit)] for a, limit in operator.clustering.items()],
        "seeds": [[list(state), encode_polynomial(q)] for state, q in operator.seeds.items()],
    }


def decode_operator(smatrix: SMatrix, data: dict[str, Any]) -> OperatorData:
    field = smatrix.field
    return OperatorData(
        Ansatz(smatrix, frozenset(data["semi_local"]), Fraction(*data["growth"])),
        {tuple(charge): decode_constant(field, scale) for charge, scale in data["scales"]},
        {tuple(state): decode_polynomial(field, tuple(state), q) for state, q in data["seeds"]},
        {a: decode_constant(field, limit) for a, limit in data["clustering"]},
        bool(data["conserved"]),
    )
