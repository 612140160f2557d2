"""A form factor as a list of equations that defines each of its symbols."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import combinations, islice

from symff.axioms.states import conjugate_places, tally
from symff.domains.cyclotomic import Cyclotomic
from symff.evaluation.precision import bits_for, decimal_parts
from symff.presentation.closed_form import length, number_tree, rational_content
from symff.presentation.constant_form import constant_tree
from symff.presentation.conventions import PaperForm
from symff.presentation.layout import Entry, Equation, Remark
from symff.presentation.names import Names, indexed
from symff.presentation.tree import (
    G_ALPHA,
    H_ALPHA,
    IMAGINARY,
    POLE,
    SINH,
    Call,
    Node,
    Symbol,
    call,
    number,
    plus,
    power,
    times,
)
from symff.scattering.smatrix import SMatrix
from symff.special.constants import Constant
from symff.special.kay import constant_value
from symff.symmetric.sigma import Exponents, SigmaPolynomial

THETA = Symbol("theta", "θ", r"\theta")
C, Q, P = (Symbol(name, name, name) for name in "CQP")
SAMPLE = 12  # coefficients that decide a normalisation

KAY_REMARK = Remark(
    "K(w) = exp ∫₀^w πu cot(πu) du = (2π)^w G(1 − w)/G(1 + w), with Barnes' G.",
    r"$K(w) = \exp\int_0^w \pi u \cot(\pi u)\,du = (2\pi)^w G(1-w)/G(1+w)$, with Barnes' $G$.",
)
_MINIMAL_REMARK = Remark(
    "h_α(θ) = exp[2 ∫₀^∞ dt/t sinh((1 − α)t) sin²((iπ − θ)t/2π) / sinh²t],  g_α = h_α h_{1−α},\n"
    "𝒫_α(θ) = (cos πα − cosh θ) / (2 cos²(πα/2)).",
    r"\[\begin{aligned}& h_\alpha(\theta) = \exp\Bigl[2\int_0^\infty \frac{dt}{t}\,"
    r"\frac{\sinh (1-\alpha)t}{\sinh^2 t}\,\sin^2\frac{(i\pi-\theta)t}{2\pi}\Bigr], \quad"
    r" g_\alpha = h_\alpha h_{1-\alpha}, \quad \mathcal{P}_\alpha(\theta) ="
    r" \frac{\cos\pi\alpha - \cosh\theta}{2\cos^2(\pi\alpha/2)}.\end{aligned}\]",
)


def decimal(constant: Constant, digits: int = 12) -> str:
    """Empty unless the number is real or imaginary."""
    real, imaginary = decimal_parts(constant_value(constant, bits_for(digits + 5)), digits)
    if imaginary == "0.0":
        return real
    return imaginary + "i" if real == "0.0" else ""


def constant_equation(left: Node, constant: Constant) -> Equation:
    rational = not (constant.sines or constant.k_powers or constant.pi or constant.radicand)
    rational = rational and constant.value.as_fraction() is not None
    return Equation(left, constant_tree(constant), "" if rational else decimal(constant))


def tidied(form: PaperForm) -> PaperForm:
    """Move into the constant whichever factor leaves the shortest coefficients."""
    values = list(form.polynomial.terms.values())
    if not values:
        return form
    sample = values[:: max(1, len(values) // SAMPLE)]
    field = values[0].field
    roots = (field.root(k) for k in range(field.order))
    phases = islice((root for root in roots if (values[0] / root).is_real()), 1)

    def without_content(divisor: Cyclotomic, among: list[Cyclotomic]) -> Cyclotomic:
        inverse = divisor.inverse()
        return divisor * rational_content([value * inverse for value in among])

    def cost(divisor: Cyclotomic) -> int:
        inverse = without_content(divisor, sample).inverse()
        return sum(length(number_tree(value * inverse)) for value in sample)

    best = min(dict.fromkeys([*phases, *sample, values[-1]]), key=cost)
    divisor = without_content(best, values[:: max(1, len(values) // 500)])
    polynomial = form.polynomial * divisor.inverse()
    return replace(form, constant=form.constant * divisor, polynomial=polynomial)


def monomial_tree(symbols: Sequence[Symbol], exponents: Exponents) -> Node:
    return times(*(power(symbol, n) for symbol, n in zip(symbols, exponents, strict=True)))


def polynomial_tree(symbols: Sequence[Symbol], polynomial: SigmaPolynomial) -> Node:
    coefficients = {value: number_tree(value) for value in set(polynomial.terms.values())}
    return plus(
        times(coefficients[value], monomial_tree(symbols, exponents))
        for exponents, value in polynomial.terms.items()
    )


def product_tree(symbols: Sequence[Symbol], factors: Sequence[SigmaPolynomial]) -> Node:
    """A last factor of one term goes first, so that its coefficient leads."""
    ordered = [factors[-1], *factors[:-1]] if len(factors[-1].terms) == 1 else factors
    return times(*(polynomial_tree(symbols, factor) for factor in ordered))


def pair_function_tree(smatrix: SMatrix, a: int, b: int) -> Node:
    """F^min_ab / D_ab."""
    divisions, exponents = smatrix.divisions, smatrix.amplitudes.exponents[a][b]
    symmetric = (
        exponents[1:] == exponents[:0:-1] and exponents[divisions // 2] * (divisions + 1) % 2 == 0
    )
    factors = [times(-1, IMAGINARY, call(SINH, times(Fraction(1, 2), THETA)))] * exponents[0]
    for k in range(1, divisions // 2 + 1 if symmetric else divisions):
        function = Call(G_ALPHA if symmetric else H_ALPHA, (THETA,), (Fraction(k, divisions),))
        factors.append(
            power(function, exponents[k] // (2 if symmetric and 2 * k == divisions else 1))
        )
    for k in range(1, divisions):
        pole = Call(POLE, (THETA,), (Fraction(k, divisions),))
        factors.append(power(pole, -smatrix.pole_order(a, b, k)))
    return times(*factors)


class Formula:
    """The pieces of one form factor, for particles in the order given."""

    def __init__(
        self, names: Names, operator: str, particles: Sequence[int], form: PaperForm
    ) -> None:
        self.names, self.operator, self.particles, self.form = names, operator, particles, form
        self.smatrix, self.state = names.smatrix, tuple(sorted(particles))
        self.sigmas = names.sigmas(self.state)
        places = range(1, len(particles) + 1)
        self.thetas = [indexed("theta", "θ", r"\theta", k) for k in places]
        self.xs = [indexed("x", "x", "x", k) for k in places]
        self.pairs = list(combinations(range(len(particles)), 2))
        self.poles = conjugate_places(self.smatrix, particles)

    def head(self) -> Node:
        symbol = self.names.form_factor(self.operator, self.particles)
        return call(symbol, *self.thetas) if len(self.particles) > 1 else symbol

    def pair_functions(self) -> dict[Symbol, Node]:
        kinds = sorted(set(combinations(self.state, 2)))
        return {self.names.pair(*k): pair_function_tree(self.smatrix, *k) for k in kinds}

    def pair_calls(self) -> list[Node]:
        return [
            call(
                self.names.pair(*sorted((self.particles[i], self.particles[j]))),
                plus([self.thetas[i], times(-1, self.thetas[j])]),
            )
            for i, j in self.pairs
        ]

    def top_sigmas(self) -> list[tuple[Symbol, Fraction]]:
        """The σ_m of each species, with its power in the denominator."""
        counts = tally(self.state)[1]
        tops = [self.sigmas[sum(counts[: k + 1]) - 1] for k in range(len(counts))]
        return list(zip(tops, self.form.powers, strict=True))

    def pole_factors(self) -> list[Node]:
        return [power(plus([self.xs[i], self.xs[j]]), -1) for i, j in self.poles]

    def momentum_factors(self) -> list[Node]:
        return [polynomial_tree(self.sigmas, factor) for factor in self.form.momentum]

    def _assembly(self, constant: Symbol) -> Node:
        poles, pairs = self.pole_factors(), self.pair_calls()
        if len(poles) > 3:
            every = len(poles) == len(self.pairs)
            text, latex = ("i<j", "i<j") if every else ("a_i=ā_j, i<j", r"i<j,\,a_i=\bar a_j")
            product = Symbol("", f"∏_{{{text}}}(x_i + x_j)", rf"\prod_{{{latex}}}(x_i+x_j)")
            poles = [power(product, -1)]
        if len(pairs) > 3:
            latex = r"\prod_{i<j} R_{a_i a_j}(\theta_i-\theta_j)"
            pairs = [Symbol("", "∏_{i<j} R_{a_i a_j}(θ_i − θ_j)", latex)]
        return times(constant, Q, *pairs, *(power(s, -n) for s, n in self.top_sigmas()), *poles)

    def entries(self, polynomial: Node | None = None, constant: Symbol = C) -> list[Entry]:
        """`polynomial` replaces the solution, as when an ansatz is shown."""
        form, kay = self.form, [KAY_REMARK] * bool(self.form.constant.k_powers)
        if polynomial is None and not form.polynomial:
            return [Equation(self.head(), number(0))]
        if polynomial is None and len(self.particles) < 2:
            [value] = form.polynomial.terms.values()
            return [constant_equation(self.head(), form.constant * value), *kay]
        polynomial = polynomial or polynomial_tree(self.sigmas, form.polynomial)
        numerator = [Equation(Q, polynomial)]
        if form.momentum:
            numerator = [Equation(Q, times(*self.momentum_factors(), P)), Equation(P, polynomial)]
        functions = [Equation(call(r, THETA), tree) for r, tree in self.pair_functions().items()]
        return [
            Equation(self.head(), self._assembly(constant)),
            *numerator,
            constant_equation(constant, form.constant),
            *functions,
            self._variables(),
            _MINIMAL_REMARK,
            *kay,
        ]

    def _variables(self) -> Remark:
        several = len(set(self.state)) > 1
        text = "σk[a] is" if several else "σk is"
        latex = r"$\sigma_k^{(a)}$ is" if several else r"$\sigma_k$ is"
        middle = " the k-th elementary symmetric polynomial in the "
        return Remark(
            text + middle + "x_i = exp θ_i" + " of the particles a" * several + ".",
            latex
            + middle.replace(" k", " $k$")
            + r"$x_i = e^{\theta_i}$"
            + " of the particles $a$" * several
            + ".",
        )


def linear_tree(terms: Iterable[tuple[Cyclotomic, Node]]) -> Node:
    return plus(times(number_tree(weight), node) for weight, node in terms)
