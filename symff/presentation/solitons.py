"""Form factors of solitons in print: a closed form where there is one, and else the integral."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import combinations

from symff.closed_forms.constant_form import constant_tree
from symff.closed_forms.tree import (
    COS,
    COSH,
    EXP,
    IMAGINARY,
    PI,
    SIN,
    SINH,
    Node,
    Symbol,
    Times,
    call,
    gathered,
    minus,
    number,
    plus,
    power,
    symbols_in,
    times,
)
from symff.closed_forms.variables import value_tree, variable_symbol
from symff.domains.field import Variable
from symff.models.definition import Definition
from symff.presentation.glossary import Glossary
from symff.presentation.names import Names, rapidity_symbols
from symff.presentation.printing import to_latex, to_text
from symff.presentation.sheet import Equation, Remark, Sheet
from symff.scattering.reflecting import ANTISOLITON, SOLITON
from symff.scattering.smatrix import State
from symff.solitons.integral import Insertion
from symff.solitons.operator import SolitonOperator

SOLITON_F = Symbol("fPair", "f", "f")
HALF = Fraction(1, 2)
MOST_CLOSED_K = 3

_F_REMARK = Remark(
    "f(θ) = −i sinh(θ/2) exp ∫₀^∞ dt/t sinh((1 − p)t) sin²((iπ − θ)t/π)/(sinh 2t cosh t sinh pt).",
    r"\[f(\theta) = -i\sinh\frac\theta2\,\exp\int_0^\infty \frac{dt}{t}\,"
    r"\frac{\sinh(1-p)t\,\sin^2\frac{(i\pi-\theta)t}{\pi}}{\sinh 2t\,\cosh t\,\sinh pt}.\]",
)
_INTEGRAL_REMARK = Remark(
    "I[X] = (−p/E²)^(r(r−1)/2) A^(−r(N−r−1)) ∏_{i<j} f(θ_i − θ_j) ∫ ∏_a dγ_a/(2πiE²) X\n"
    "      × ∏_{a,j} w(γ_a − θ_j) ∏_{a<b} sinh(γ_b − γ_a) sinh((γ_b − γ_a + iπ)/p),\n"
    "χ(x) = sech x exp ∫₀^∞ 2dt/t sinh((p − 1)t) sin²(xt/π) / (sinh 2t sinh pt).",
    r"\[\begin{aligned} I[X] = {}& \Bigl(-\frac{p}{E^2}\Bigr)^{r(r-1)/2} A^{-r(N-r-1)}"
    r"\prod_{i<j} f(\theta_i-\theta_j) \int\prod_a \frac{d\gamma_a}{2\pi iE^2}\,X \\"
    r"& \times \prod_{a,j} w(\gamma_a-\theta_j) \prod_{a<b} \sinh(\gamma_b-\gamma_a)"
    r"\sinh\frac{\gamma_b-\gamma_a+i\pi}{p}, \\ \chi(x) = {}& \frac{1}{\cosh x}\exp\int_0^\infty"
    r"\frac{2\,dt}{t}\,\frac{\sinh(p-1)t\,\sin^2(xt/\pi)}{\sinh 2t\,\sinh pt}.\end{aligned}\]",
)
_OWNER_REMARK = Remark(
    "Each of the r antisolitons among the N particles owns a γ. For a particle left of the owner,\n"
    "w(x) = χ(x + iπ); right of it, χ(x − iπ); on it, sin(π/p) χ(x + iπ)/sinh((x − iπ/2)/p).\n"
    "A = f(iπ/2)², and χ has the residue −iE at iπ/2. The contours pass under the poles that rise\n"
    "from θ_j − iπ/2, and over those that descend from θ_j + iπ/2.",
    r"Each of the $r$ antisolitons among the $N$ particles owns a $\gamma$. For a particle left of "
    r"the owner, $w(x) = \chi(x+i\pi)$; right of it, $\chi(x-i\pi)$; on it, "
    r"$\sin(\pi/p)\,\chi(x+i\pi)/\sinh((x-i\pi/2)/p)$. $A = f(i\pi/2)^2$, and $\chi$ has the "
    r"residue $-iE$ at $i\pi/2$. The contours pass under the poles that rise from "
    r"$\theta_j-i\pi/2$, and over those that descend from $\theta_j+i\pi/2$.",
)
_BREATHER_REMARK = Remark.plain(
    "Breather n is the residue, over its coupling Γ, of s and sb at θ ± iπ(1 − np)/2."
)
_MIRROR_REMARK = Remark.plain(
    "For this charge, s and sb swap their parts in I, and breather n gives the sign (−1)ⁿ."
)
_THETAS = Symbol("", "Σθ", r"\textstyle\sum\theta")
_GAMMAS = Symbol("", "Σγ", r"\textstyle\sum\gamma")
_MOMENTA = {1: Symbol("", "P₊", "P_+"), -1: Symbol("", "P₋", "P_-")}
_MOMENTUM_REMARK = Remark("P± = Σ exp(±θ).", r"$P_\pm = \sum e^{\pm\theta}$.")


def coupling_symbol(model: Definition) -> Symbol:
    return variable_symbol(Variable("p", model.coupling))


def _constant(operator: SolitonOperator, state: State) -> Node:
    phase = operator.insertion.phase
    turn = call(EXP, times((phase + 1) % 2 - 1, IMAGINARY, PI)) if phase else number(1)
    return times(constant_tree(operator.prefactor(state)), turn)


def closed_form(operator: SolitonOperator, particles: Sequence[int]) -> Node | None:
    """Return F in θ_1, θ_2, …, for like solitons, and for a pair unless its k is a general one."""
    state, thetas = tuple(sorted(particles)), rapidity_symbols(len(particles))
    insertion = operator.insertion
    if not state:
        return constant_tree(operator.constant_value(()))
    if operator.vanishes_on(state):
        return number(0)
    pairs = [call(SOLITON_F, minus(a, b)) for a, b in combinations(thetas, 2)]
    if len(state) == abs(insertion.solitons):
        boost = times(insertion.spin / len(state), plus(thetas))
        return times(_constant(operator, state), *pairs, call(EXP, boost) if insertion.k else 1)
    if state != (SOLITON, ANTISOLITON) or 2 * insertion.k % 1 or abs(insertion.k) > MOST_CLOSED_K:
        return None
    side, p = 1 if particles[0] == SOLITON else -1, coupling_symbol(operator.model)
    body = gathered(
        times(_constant(operator, state), _of_a_pair(insertion, side, p, thetas), *pairs)
    )
    assert isinstance(body, Times)
    return times(
        body.coefficient, *sorted(body.factors, key=lambda node: node not in (PI, IMAGINARY))
    )


def _of_a_pair(insertion: Insertion, side: int, p: Symbol, thetas: Sequence[Symbol]) -> Node:
    """Return F/f. `side` is 1 for (s sb), and −1 for (sb s)."""
    kind, k, _, momentum, _ = insertion
    theta = minus(thetas[0], thetas[1])
    y = times(HALF, minus(theta, times(IMAGINARY, PI)), power(p, -1))
    cosh, boost = call(COSH, times(HALF, theta)), call(EXP, times(HALF * momentum, plus(thetas)))
    even, odd = (power(call(function, y), -1) for function in (SINH, COSH))
    if kind == "trace":
        return times(
            -2, PI, IMAGINARY, cosh, power(p, -1), even, times(HALF**2, boost) if momentum else 1
        )
    if kind == "field":
        return times(
            side, odd, times(momentum, IMAGINARY, boost) if momentum else times(PI, power(cosh, -1))
        )
    before: Node = number(0)
    ratio: Node = number(1)
    for j in range(1, int(2 * abs(k))):  # F_{k+1/2} = F_{k−1/2} + 2 cosh(θ/2) cot(πkp) F_k
        angle = times(HALF * j, PI, p)
        step = times(2, cosh, call(COS, angle), power(call(SIN, angle), -1), ratio)
        before, ratio = ratio, plus([before, step])
    side *= 1 if k > 0 else -1
    half = {
        "cosine": times(IMAGINARY, even),
        "sine": times(side, odd),
        "exponential": times(
            2, IMAGINARY, call(EXP, times(side, y)), power(call(SINH, times(2, y)), -1)
        ),
    }
    return times(ratio, half[kind], power(p, -1))


def _under_the_integral(insertion: Insertion) -> Node:
    kind, k, solitons, momentum, _ = insertion
    field = minus(_THETAS, times(2, _GAMMAS))
    if kind == "field":
        current = times(momentum * HALF, _MOMENTA[momentum], power(PI, -1)) if momentum else None
        return times(current or times(-1, IMAGINARY), field)
    if kind == "trace":
        waves = Symbol(
            "",
            "(P₊ Σe^(−γ) + P₋ Σe^γ)",
            r"\bigl(P_+\textstyle\sum e^{-\gamma} + P_-\sum e^\gamma\bigr)",
        )
        side = momentum // 2
        ratio = times(HALF**2, _MOMENTA[side], power(_MOMENTA[-side], -1)) if side else number(1)
        return times(-HALF, PI, ratio, waves)
    angle = times(-k if solitons < 0 else k, field)
    if kind == "sine":
        return times(-1, IMAGINARY, call(SINH, angle))
    return call(COSH if kind == "cosine" else EXP, angle) if k else number(1)


def soliton_sheet(operator: SolitonOperator, particles: Sequence[int]) -> Sheet:
    sheet, thetas = Sheet(), rapidity_symbols(len(particles))
    Glossary(operator, sheet)  # it defines the variables of the field
    head = Names(operator.model).form_factor(operator.name, particles)
    scope = operator.model.name
    if (body := closed_form(operator, particles)) is None:
        inside = _under_the_integral(operator.insertion)
        integral = Symbol("", f"I[{to_text(inside)}]", rf"I\Bigl[{to_latex(inside)}\Bigr]")
        body = times(_constant(operator, tuple(sorted(particles))), integral)
        sheet.define(_INTEGRAL_REMARK, _OWNER_REMARK, _F_REMARK)
        if operator.mass_power:
            sheet.define(_MOMENTUM_REMARK)
        if max(particles) > ANTISOLITON:
            sheet.define(_BREATHER_REMARK)
        if operator.insertion.solitons < 0:
            sheet.define(_MIRROR_REMARK, scope=scope)
    elif SOLITON_F in symbols_in(body):
        sheet.define(_F_REMARK)
    if not operator.model.coupling.is_Symbol:
        sheet.define(
            Equation(coupling_symbol(operator.model), value_tree(operator.model.coupling)),
            scope=scope,
        )
    sheet.entries.append(Equation(call(head, *thetas) if thetas else head, body))
    return sheet
