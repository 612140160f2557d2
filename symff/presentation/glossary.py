"""The symbols that formulas share, with their definitions: R_ab, N_ab, the masses and K.

N_ab is the asymptotic constant of R_ab. Every K in a form factor's constant comes from these: one
for each pair of particles, and an inverse square root of N_aā for each particle a.
"""

from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from functools import cached_property, partial
from itertools import combinations
from math import prod

from symff.algebra.conventions import pair_normalisation, without_kinematic_pole
from symff.axioms.pairs import PairFunctions
from symff.closed_forms.constant_form import constant_tree
from symff.closed_forms.product_form import Factors
from symff.closed_forms.tree import (
    COS,
    COSH,
    EXP,
    G_ALPHA,
    H_ALPHA,
    IMAGINARY,
    PI,
    POLE,
    SINH,
    THETA,
    Call,
    Node,
    Symbol,
    Times,
    call,
    minus,
    number,
    power,
    symbols_in,
    times,
    under_one_root,
)
from symff.closed_forms.variables import (
    angle_index,
    angle_tree,
    per_copy,
    value_tree,
    variable_symbol,
)
from symff.domains.field import Element, Variable
from symff.evaluation.precision import bits_for, decimal_parts
from symff.models.couplings import range_of
from symff.operators.operator import LocalOperator
from symff.presentation.names import Names, replicas_name
from symff.presentation.printing import to_latex, to_text
from symff.presentation.sheet import Equation, Remark, Sheet
from symff.scattering.smatrix import SMatrix, State
from symff.special.constants import Constant
from symff.special.kay import constant_value

Named = dict[tuple[Symbol, Constant], int]  # a symbol with its value, and twice its power

_ROOT_REMARK = Remark(
    "Where sines are negative, √(a b) stands for √a √b.",
    r"Where sines are negative, $\sqrt{ab}$ stands for $\sqrt{a}\sqrt{b}$.",
)
KAY_REMARK = Remark(
    "K(w) = exp ∫₀^w πu cot(πu) du = (2π)^w G(1 − w)/G(1 + w), with Barnes' G.",
    r"$K(w) = \exp\int_0^w \pi u \cot(\pi u)\,du = (2\pi)^w G(1-w)/G(1+w)$, with Barnes' $G$.",
)

_REPLICA_KAY_REMARK = Remark(
    "K(w, n) = exp ∫₀^∞ dt/t [sinh yt / (2 sinh t sinh nt) − y/2nt], with y = n − 1 − 2w.",
    r"$K(w, n) = \exp\int_0^\infty \frac{dt}{t}\bigl[\frac{\sinh yt}{2\sinh t\,\sinh nt}"
    r" - \frac{y}{2nt}\bigr]$, with $y = n - 1 - 2w$.",
)
_REPLICA_MINIMAL_REMARK = Remark(
    "h_α(θ, n) = exp[2 ∫₀^∞ dt/t sinh((1 − α)t) sin²((iπn − θ)t/2π) / (sinh t sinh nt)].",
    r"\[h_\alpha(\theta, n) = \exp\Bigl[2\int_0^\infty \frac{dt}{t}\,\frac{\sinh (1-\alpha)t}"
    r"{\sinh t\,\sinh nt}\,\sin^2\frac{(i\pi n-\theta)t}{2\pi}\Bigr].\]",
)
_BRACKET_REMARK = Remark("[n] = sin(πnB/2)/sin(πB/2).", r"$[n] = \sin(\pi nB/2)/\sin(\pi B/2)$.")
_MINIMAL_REMARK = Remark(
    "h_α(θ) = exp[2 ∫₀^∞ dt/t sinh((1 − α)t) sin²((iπ − θ)t/2π) / sinh²t],  g_α = h_α h_{1−α},\n"
    "𝒫_α(θ) = (cos πα − cosh θ) / (2 cos²(πα/2)).",
    r"\[\begin{aligned}& h_\alpha(\theta) = \exp\Bigl[2\int_0^\infty \frac{dt}{t}\,"
    r"\frac{\sinh (1-\alpha)t}{\sinh^2 t}\,\sin^2\frac{(i\pi-\theta)t}{2\pi}\Bigr], \quad"
    r" g_\alpha = h_\alpha h_{1-\alpha}, \quad \mathcal{P}_\alpha(\theta) ="
    r" \frac{\cos\pi\alpha - \cosh\theta}{2\cos^2(\pi\alpha/2)}.\end{aligned}\]",
)


def decimal(constant: Constant, digits: int = 12) -> str:
    """Return the digits of a real or imaginary number that holds no symbol, or else nothing."""
    if constant.field.symbols:
        return ""
    real, imaginary = decimal_parts(constant_value(constant, bits_for(digits + 5)), digits)
    if imaginary == "0.0":
        return real
    return imaginary + "i" if real == "0.0" else ""


def minimal_form_factor_tree(smatrix: SMatrix, a: int, b: int) -> Node:
    """Write F^min_ab, in g_α where the blocks pair up and otherwise in h_α."""
    half_turn, powers = smatrix.divisions, dict(smatrix.amplitudes.blocks(a, b))
    in_pairs = all(
        powers.get(half_turn - k) == p and (2 * k != half_turn or p % 2 == 0)
        for k, p in powers.items()
    )
    factors = [_zero_block(THETA)] if a == b and smatrix.amplitudes.has_sign(a, b) else []
    for k, p in powers.items():
        if not in_pairs or 2 * k <= half_turn:
            function = Call(
                G_ALPHA if in_pairs else H_ALPHA, (THETA,), (angle_index(smatrix.field, k),)
            )
            is_square = in_pairs and 2 * k == half_turn  # g_{1/2} = h_{1/2}²
            factors.append(power(function, p // 2 if is_square else p))
    return times(*factors)


def _zero_block(theta: Node) -> Node:
    return times(-1, IMAGINARY, call(SINH, times(Fraction(1, 2), theta)))


def pair_function_tree(pairs: PairFunctions, a: int, b: int) -> Node:
    """Write F^min_ab / D_ab. With replicas it is not yet 1 at iπ."""
    smatrix, angle = pairs.smatrix, partial(angle_index, pairs.field)
    theta = times(per_copy(pairs.replicas), THETA)
    if not isinstance(pairs.replicas, int):
        return _with_any_replicas(pairs, a, b, variable_symbol(pairs.replicas))
    poles = [power(Call(POLE, (theta,), (angle(k),)), -n) for k, n in pairs.poles(a, b).items()]
    if pairs.replicas == 1:
        return times(minimal_form_factor_tree(smatrix, a, b), *poles)
    blocks = [
        (k + 2 * copy * smatrix.divisions, exponent)
        for k, exponent in smatrix.amplitudes.exponents[a][b]
        for copy in range(pairs.replicas)
    ]
    factors = (
        power(Call(H_ALPHA, (theta,), (angle(k),)) if k else _zero_block(theta), exponent)
        for k, exponent in sorted(blocks)
        if k != pairs.divisions and (k or a == b)  # h_1 = 1
    )
    return times(*factors, *poles)


def _with_any_replicas(pairs: PairFunctions, a: int, b: int, n: Symbol) -> Node:
    smatrix, theta = pairs.smatrix, times(THETA, power(n, -1))
    factors = [_zero_block(theta)] if a == b and smatrix.amplitudes.has_sign(a, b) else []
    for k, p in smatrix.amplitudes.blocks(a, b):
        factors.append(power(Call(H_ALPHA, (THETA, n), (angle_index(smatrix.field, k),)), p))
    for k, order in pairs.poles(a, b).items():
        cosine = call(COS, times(PI, angle_tree(pairs.field, k)))
        factors.append(power(minus(call(COSH, theta), cosine), -order))
    return times(*factors)


class Glossary:
    """Hands out the shared symbols of one operator's formulas, and defines each on a sheet."""

    def __init__(self, operator: LocalOperator, sheet: Sheet) -> None:
        self.names = Names(operator.model)
        self.pairs = operator.ansatz.pairs
        self.sheet = sheet
        self._smatrix = operator.smatrix
        self._scope = self.names.model_name
        if operator.sector.is_twist:
            self._scope += f", {replicas_name(operator.sector.replicas)} replicas"
        sheet.model = sheet.model or self._scope
        self._define_variables(operator)

    def _define_variables(self, operator: LocalOperator) -> None:
        """Say what each variable of the field stands for, and in which range a coupling lies."""
        field, model = operator.ansatz.field, operator.model
        for variable in field.variables:
            if variable.bracket_of is not None:
                self.sheet.define(_BRACKET_REMARK, scope=self._scope)
            shown = variable.bracket_of or variable
            if not shown.value.is_Symbol:
                self._define_value(shown)
        if field.parameters and model.family and not field.free_angles:
            self._define_value(Variable(model.family.parameter, model.coupling))
        if (interval := range_of(model)) is not None:
            name, (low, high) = value_tree(model.coupling), map(number, interval)
            text, latex = (" < ".join(map(show, (low, name, high))) for show in (to_text, to_latex))
            remark = Remark(f"This holds for {text}.", f"This holds for ${latex}$.")
            self.sheet.define(remark, scope=self._scope)

    def _define_value(self, variable: Variable) -> None:
        equation = Equation(variable_symbol(variable), value_tree(variable.value))
        self.sheet.define(equation, scope=self._scope)

    def _first_alike(self, a: int, b: int) -> tuple[int, int]:
        """A pair shares its function with the pair of its antiparticles."""
        first, second = min(sorted((a, b)), list(self._smatrix.conjugate((a, b))))
        is_shared = self.pairs[first, second] == self.pairs[min(a, b), max(a, b)]
        return (first, second) if is_shared else (a, b)

    def pair_function(self, a: int, b: int) -> Symbol:
        """R_ab."""
        pair = self._first_alike(a, b)
        symbol = self.names.pair(*pair)
        tree = pair_function_tree(self.pairs, *pair)
        if self.pairs.replicas != 1:
            raw = self.names.with_particles("r", pair)
            self.sheet.define(Equation(call(raw, THETA), tree), scope=self._scope)
            tree = times(call(raw, THETA), power(call(raw, times(IMAGINARY, PI)), -1))
        self.sheet.define(Equation(call(symbol, THETA), tree), scope=self._scope)
        if symbols_in(pair_function_tree(self.pairs, *pair)) & {G_ALPHA, H_ALPHA, POLE}:
            has_unknown_n = self.pairs.field.replicas is not None
            self.sheet.define(_REPLICA_MINIMAL_REMARK if has_unknown_n else _MINIMAL_REMARK)
        return symbol

    def _asymptotic_value(self, pair: tuple[int, int]) -> Constant:
        value = pair_normalisation(self.pairs, *pair)
        return value * value.value.sign()

    def _asymptotic_constant(self, pair: tuple[int, int]) -> Symbol:
        """N_ab."""
        symbol = self.names.with_particles("N", pair)
        growth = without_kinematic_pole(self.pairs, *pair).growth
        exponent = times(growth, per_copy(self.pairs.replicas), THETA)
        above = call(EXP, exponent) if growth else number(1)
        below = call(self.pair_function(*pair), THETA)
        limit = Symbol(
            "",
            f"lim_{{θ→∞}} |{to_text(above)}/{to_text(below)}|",
            rf"\lim_{{\theta\to\infty}} \bigl|{to_latex(above)}/{to_latex(below)}\bigr|",
        )
        value = decimal(self._asymptotic_value(pair))
        self.sheet.define(Equation(symbol, limit, value), scope=self._scope)
        return symbol

    def asymptotic_factors(self, constant: Constant, state: State) -> Named:
        """Return the N_ab that account for all the K in a constant of this state, if some do."""
        for halves in self._exponents(state) if constant and _holds_kay(constant) else ():
            values = {pair: self._asymptotic_value(pair) for pair in halves}
            roots = (values[pair].sqrt() ** -n for pair, n in halves.items())
            if not _holds_kay(prod(roots, start=constant)):
                return {(self._asymptotic_constant(p), values[p]): n for p, n in halves.items()}
        return {}

    def constant(self, constant: Constant, state: State) -> Node:
        """Write a constant of this state, in the N_ab where they account for all its K."""
        named = self.asymptotic_factors(constant, state)
        if constant and _holds_kay(constant) and not named:
            self.sheet.define(_REPLICA_KAY_REMARK if constant.field.replicas else KAY_REMARK)
        if sum(n % 2 and not constant.field.is_fixed(k) for k, n in constant.sines) > 1:
            self.sheet.define(_ROOT_REMARK)
        return named_tree(constant, named)

    def _exponents(self, state: State) -> Iterator[dict[tuple[int, int], int]]:
        """Twice the power of each N: the state's own, and then with one more root of some N_aā,
        which an operator normalised on one particle has."""
        anti = self._smatrix.antiparticles
        own = Counter(self._first_alike(a, b) for a, b in combinations(state, 2) for _ in range(2))
        own.subtract(self._first_alike(a, anti[a]) for a in state)
        for extra in [[], *([self._first_alike(a, anti[a])] for a in self._smatrix.by_mass)]:
            total = own.copy()
            total.update(extra)
            yield {
                p: n
                for p, n in sorted(total.items())
                if n and _holds_kay(self._asymptotic_value(p))
            }

    def equation(self, left: Node, constant: Constant, state: State) -> Equation:
        """With its decimal value, unless it is rational."""
        tree = self.constant(constant, state)
        return Equation(left, tree, decimal(constant) if _has_digits(tree) else "")

    @cached_property
    def masses(self) -> Factors:
        """As factors to build short products from; `define_masses` then defines those used."""
        fixed = ((mass.fixed(), symbol) for mass, symbol in self._masses.values())
        return Factors(self.pairs.field.base, [named for named in fixed if named[0] is not None])

    @cached_property
    def _masses(self) -> dict[Element, tuple[Element, Symbol]]:
        named: dict[Element, tuple[Element, Symbol]] = {}
        for a in () if self.pairs.field.replicas else self._smatrix.species:
            mass = self._smatrix.masses[a].inside(self.pairs.field)
            named.setdefault(mass, (mass, self.names.with_particles("m", [a])))
        return named

    def define_masses(self, node: Node) -> None:
        used = symbols_in(node)
        for a, mass in enumerate(self._smatrix.masses):
            if (symbol := self.names.with_particles("m", [a])) in used:
                equation = self.equation(symbol, Constant(mass), ())
                self.sheet.define(equation, scope=self.names.model_name)


def named_tree(constant: Constant, named: Named) -> Node:
    """Write a constant with these factors by name, if that leaves it no K."""
    rest = prod((value.sqrt() ** -n for (_, value), n in named.items()), start=constant)
    if not constant or _holds_kay(rest):
        return under_one_root(constant_tree(constant))
    powers = (power(symbol, Fraction(n, 2)) for (symbol, _), n in named.items())
    return under_one_root(times(constant_tree(rest), *powers))


def _holds_kay(constant: Constant) -> bool:
    """K(0, n) is just 1/√n."""
    return any(k for k, _ in constant.k_powers)


def _has_digits(tree: Node) -> bool:
    """Whether a decimal says more than the formula: not for 1/3, nor for i."""
    return not (isinstance(tree, Times) and set(tree.factors) <= {IMAGINARY}) and tree != IMAGINARY
