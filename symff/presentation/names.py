"""What particles, operators and variables are called in each format."""

import re
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

from symff.axioms.states import tally
from symff.closed_forms.tree import Symbol
from symff.domains.field import Replicas, count_of
from symff.io.escaping import latex_name
from symff.models.definition import Definition
from symff.presentation.tables import Cell
from symff.scattering.smatrix import State

_LETTERS = {"Theta": "Θ", "epsilon": "ε", "sigma": "σ", "mu": "μ", "psi": "ψ", "phi": "φ"}


def indexed(name: str, text: str, latex: str, index: int) -> Symbol:
    return Symbol(f"{name}_{index}", f"{text}{index}", f"{latex}_{{{index}}}")


def operator_symbol(name: str) -> Symbol:
    """Greek for a name such as sigma_prime or phi_1_2; any other name stays text."""
    if name.endswith("_dagger") and not (inner := name.removesuffix("_dagger")).endswith("_dagger"):
        own = operator_symbol(inner)
        return Symbol("O", f"{own.text}†", rf"{{{own.latex}}}^\dagger")
    if match := re.fullmatch(r"twist_([0-9./]+|[^\W_]+)(?:_(.+))?", name):
        own = operator_symbol(match[2]) if match[2] else Symbol("", "", "")
        n = match[1] if match[1][0].isdigit() else latex_name(match[1])
        return Symbol("O", f"𝒯{match[1]}{own.text}", rf"\mathcal{{T}}_{{{n}}}{own.latex}")
    if match := re.fullmatch(r"exp_(.+)_solitons_(-?[0-9]+)", name):
        return Symbol("O", f"V({match[1]}; {match[2]})", f"V_{{{latex_name(match[1])};{match[2]}}}")
    if side := {"j_plus": "+", "j_minus": "-"}.get(name):
        return Symbol("O", f"j{side}", f"j^{side}")
    if name.startswith("exp_"):
        return Symbol("O", f"V({name[4:]})", f"V_{{{latex_name(name[4:])}}}")
    match = re.fullmatch(rf"({'|'.join(_LETTERS)}|T)(_?bar)?(_prime)?((?:_[0-9]+)*|_[sc])", name)
    if not match:
        return Symbol("O", name, latex_name(name))
    stem, bar, prime, indices = match.groups()
    text = _LETTERS.get(stem, stem)
    latex = f"\\{stem}" if stem in _LETTERS else stem
    if bar:
        text = text + "bar"
        latex = rf"\bar{{{latex}}}"
    if prime:
        text, latex = text + "′", latex + "'"
    if indices:
        index = indices[1:].replace("_", ",")
        text = text + index
        latex = f"{latex}_{{{index}}}"
    return Symbol("O", text, latex)


def replicas_name(replicas: Replicas) -> str:
    """Return n as an operator's name has it: 2, 2.371, 7/3 or a symbol. A long value is n."""
    if isinstance(replicas, int):
        return str(replicas)
    count = count_of(replicas)
    if replicas.value.is_Rational and Fraction(decimal := f"{float(count):.12g}") == count:
        return decimal
    text = str(replicas.value)
    return text if re.fullmatch(r"[0-9/]{1,12}|[^\W_]+", text) else "n"


def spelled_out(name: str) -> str:
    """The catalogue's spelling of a name that is written as printed: σ′ is sigma_prime."""
    for word, greek in _LETTERS.items():
        name = re.sub(f"(?i){greek}_?(?=[0-9])", word + "_", name)
        name = re.sub(f"(?i){greek}", word, name)
    return re.sub("['′]", "_prime", name).replace(",", "_")


class Names:
    """Gives the symbols of one model."""

    def __init__(self, definition: Definition) -> None:
        self.model_name = definition.name
        self.smatrix = definition.smatrix
        self.labels = definition.smatrix.labels
        self.latex = [definition.symbols.get(label) or latex_name(label) for label in self.labels]

    def _subscript(self, particles: Sequence[int]) -> tuple[str, str]:
        tight = all(len(label) == 1 for label in self.labels)
        text = ("" if tight else " ").join(self.labels[a] for a in particles)
        return text, (" " if tight else r"\,").join(self.latex[a] for a in particles)

    def state(self, particles: Sequence[int]) -> Cell:
        latex = r"\,".join(f"A_{{{self.latex[a]}}}" for a in particles)
        return Cell(" ".join(self.labels[a] for a in particles), f"${latex}$")

    def with_particles(self, letter: str, particles: Sequence[int]) -> Symbol:
        text, latex = self._subscript(particles)
        name = f"{letter.lower()}_" + "x".join(str(a + 1) for a in particles)
        return Symbol(name, f"{letter}_{{{text}}}", f"{letter}_{{{latex}}}")

    def pair(self, a: int, b: int) -> Symbol:
        return self.with_particles("R", (a, b))

    def form_factor(self, operator: str, particles: Sequence[int]) -> Symbol:
        own = operator_symbol(operator)
        text, latex = self._subscript(particles)
        if not particles:
            return Symbol("F", f"⟨{own.text}⟩", rf"\langle {own.latex} \rangle")
        above = f"({own.text})" if " " in own.text else own.text
        return Symbol("F", f"F^{above}_{{{text}}}", f"F^{{{own.latex}}}_{{{latex}}}")

    def matrix_element(self, operator: str, bra: Sequence[int], ket: Sequence[int]) -> Symbol:
        own = operator_symbol(operator)
        sides = [self._subscript(side) for side in (bra, ket)]
        (left, right), (above, below) = ([side[k] or "0" for side in sides] for k in (0, 1))
        return Symbol(
            "F", f"⟨{left}|{own.text}|{right}⟩", rf"\langle {above}|{own.latex}|{below}\rangle"
        )

    def sigmas(self, state: State) -> list[Symbol]:
        """σ_1 … σ_m for each species; SymPy prints what follows `__` as a superscript."""
        species, counts = tally(state)
        plain = all(label.isascii() and label.isalnum() for label in self.labels)
        symbols = []
        for a, count in zip(species, counts, strict=True):
            for k in range(1, count + 1):
                symbol = indexed("sigma", "σ", r"\sigma", k)
                if len(species) > 1:
                    symbol = Symbol(
                        f"{symbol.name}__{self.labels[a] if plain else a + 1}",
                        f"{symbol.text}[{self.labels[a]}]",
                        f"{symbol.latex}^{{({self.latex[a]})}}",
                    )
                symbols.append(symbol)
        return symbols

    def variables(self, particles: Sequence[int]) -> list[Symbol]:
        """`sigmas` as a person writes them: a lone particle is its x, and one species needs no
        label. SymPy still sees the names of `sigmas`."""
        state = tuple(sorted(particles))
        repeated = [a for a in tally(state)[0] if state.count(a) > 1]
        symbols = []
        for position, (a, sigma) in enumerate(zip(state, self.sigmas(state), strict=True)):
            written = sigma
            if a not in repeated:
                written = indexed("x", "x", "x", particles.index(a) + 1)
            elif len(repeated) == 1:
                written = indexed("sigma", "σ", r"\sigma", position - state.index(a) + 1)
            symbols.append(replace(written, name=sigma.name))
        return symbols


def rapidity_symbols(count: int) -> list[Symbol]:
    return [indexed("theta", "θ", r"\theta", k + 1) for k in range(count)]
