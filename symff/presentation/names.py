"""What particles, operators and variables are called in each format."""

from collections.abc import Sequence

from symff.axioms.states import tally
from symff.models.definition import Definition
from symff.presentation.printing import latex_name
from symff.presentation.tables import Cell
from symff.presentation.tree import Symbol
from symff.scattering.smatrix import State

_GREEK = {"Theta": "Θ", "epsilon": "ε", "sigma": "σ", "mu": "μ"}


def indexed(name: str, text: str, latex: str, index: int) -> Symbol:
    return Symbol(f"{name}_{index}", f"{text}{index}", f"{latex}_{{{index}}}")


def operator_symbol(name: str) -> Symbol:
    stem = name.removesuffix("_prime")
    if stem not in _GREEK:
        return Symbol("O", name, latex_name(name))
    primed = stem != name
    return Symbol("O", _GREEK[stem] + "′" * primed, f"\\{stem}" + "'" * primed)


class Names:
    def __init__(self, definition: Definition) -> None:
        self.smatrix, self.labels = definition.smatrix, definition.smatrix.labels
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
        own, (text, latex) = operator_symbol(operator), self._subscript(particles)
        if not particles:
            return Symbol("F", f"⟨{own.text}⟩", rf"\langle {own.latex} \rangle")
        return Symbol("F", f"F^{own.text}_{{{text}}}", f"F^{{{own.latex}}}_{{{latex}}}")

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
