"""Every kind of model and operator. A new kind joins the grid by a line in `KINDS`.

A kind is (models, operator, couplings). `models` draws a model, or is the name of one that takes a
coupling B. `operator` builds one of its operators, or a strategy for them.
"""

from fractions import Fraction
from functools import cache
from typing import Any, NamedTuple

import sympy
from hypothesis import strategies as st
from support import DATA

import symff
from symff import strategies


class Kind(NamedTuple):
    models: Any
    operator: Any
    coupling: Any = Fraction  # how the drawn fraction is given to the model
    between: tuple = (0, 2)
    parameter: str = "B"
    may_refuse: bool = False  # what it cannot do, by name


def among(*names):
    return st.sampled_from(names).map(symff.model)


def named(name):
    return lambda model: model.operator(name)


def from_a_space(model):
    return model.operator_space(spin=2, growth=(2, 0)).operator(1, 2, "sqrt(7)", -1)


def with_free_values(model):
    return model.clustering_operator({a: f"{k + 1}/3" for k, a in enumerate(model.particles)})


@cache
def at_coupling(name, parameter, value):
    return symff.model(name, **{parameter: value})


FILES = st.sampled_from(["m27-phi12", "m29-phi12"]).map(
    lambda n: symff.load_model(DATA / f"{n}.toml")
)
SINE_GORDON = st.sampled_from(["1/2", "1/3"]).map(lambda p: at_coupling("sine-gordon", "p", p))

REFLECTING = st.sampled_from([0.62, 0.37]).map(lambda p: at_coupling("sine-gordon", "p", p))

KINDS = {
    "any of the catalogue": Kind(strategies.models(3), strategies.operators),
    "trace": Kind(among("E7", "lee-yang", "potts"), named("Theta")),
    "order field": Kind(among("potts", "E7"), named("sigma")),
    "disorder field": Kind(among("potts", "ising"), named("mu")),
    "whole spin": Kind(among("lee-yang", "potts"), named("T")),
    "fractional spin": Kind(among("ising", "potts"), named("psi")),
    "twist field": Kind(among("lee-yang", "ising"), named("twist_2")),
    "real number of replicas": Kind(among("lee-yang", "potts"), named("twist_2.371")),
    "twist field with a flux": Kind(among("potts", "ising"), named("twist_2_mu")),
    "real flux": Kind(SINE_GORDON, named("exp_0.3137")),
    "real flux and replicas": Kind(SINE_GORDON, named("twist_2.371_exp_0.3137")),
    "twist field with zeros": Kind("sinh-gordon", named("twist_2.371"), float),
    "complex multiple": Kind(among("lee-yang"), lambda m: m.operator("phi_1_2") * (1 + sympy.I)),
    "sum of charges": Kind(among("potts"), lambda m: m.operator("sigma") + m.operator("Theta")),
    "from a space": Kind(among("M(2,7)"), from_a_space),
    "model file": Kind(FILES, named("Theta")),
    "soliton exponential": Kind(SINE_GORDON, named("exp_1/4")),
    "solitons that reflect": Kind(REFLECTING, named("Theta"), may_refuse=True),
    "soliton creation": Kind(REFLECTING, named("exp_1/4_solitons_1"), may_refuse=True),
    "current without reflection": Kind(SINE_GORDON, named("j_plus"), may_refuse=True),
    "exponential at a fraction": Kind("sinh-gordon", named("exp_2")),
    "trace at a fraction": Kind("toda-A2", named("Theta")),
    "free value at a fraction": Kind("sinh-gordon", named("exp_1/2")),
    "exponential at a real coupling": Kind("sinh-gordon", named("exp_1/2"), float),
    "trace at a real coupling": Kind("toda-A2", named("Theta"), float),
    "bound states at a real coupling": Kind("bullough-dodd", with_free_values, float),
}


class Case(NamedTuple):
    """What a law is tried on. `beside` builds the same operator at the exact fraction."""

    operator: symff.Operator
    state: tuple
    points: tuple
    beside: Any

    @property
    def F(self):
        return self.operator.form_factor(*self.state)


@st.composite
def cases(draw, kind):
    def built(model):
        found = kind.operator(model)
        return draw(found) if isinstance(found, st.SearchStrategy) else found

    if isinstance(kind.models, str):
        fraction = draw(strategies.couplings(*kind.between).filter(lambda q: q.denominator > 2))
        exact = kind.models, kind.parameter, fraction
        operator = built(at_coupling(kind.models, kind.parameter, kind.coupling(fraction)))
    else:
        exact, operator = None, built(draw(kind.models))
    shortest = 1 if operator.spin % 1 else 2  # a free fermion's field sees one particle alone
    state = draw(strategies.states(operator, 4.1, min_size=shortest, max_size=3))
    points = draw(strategies.rapidities(len(state), spread=1.5))
    return Case(operator, state, points, exact and (lambda: built(at_coupling(*exact))))
