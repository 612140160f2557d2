"""What a result prints as: equations, remarks and tables, and the definitions of their symbols."""

from dataclasses import dataclass, field, replace

from symff.closed_forms.tree import Call, Node, Symbol, renamed
from symff.io.escaping import escape_latex
from symff.presentation.printing import to_text
from symff.presentation.tables import Table


@dataclass(frozen=True)
class Equation:
    left: Node
    right: Node
    decimal: str = ""  # an approximate value to add


@dataclass(frozen=True)
class Remark:
    text: str
    latex: str

    @classmethod
    def plain(cls, text: str) -> "Remark":
        return cls(text, escape_latex(text))


@dataclass(frozen=True)
class Title:
    text: str


@dataclass(frozen=True)
class InModel:
    """Says which model the next entries belong to."""

    name: str


@dataclass(frozen=True)
class Gap:
    """Space between two results."""


Entry = Equation | Remark | Table | Title | InModel | Gap


class OwnLetters:
    """The names that one formula gives its long pieces. Beside others' they get a number."""

    def __call__(self, name: str) -> Symbol:
        return Symbol(name, name, name, self)


@dataclass
class Sheet:
    """`glossary` holds definitions by what they belong to: a model, or "" for every model."""

    entries: list[Entry] = field(default_factory=list)
    glossary: dict[str, dict[Entry, None]] = field(default_factory=dict)
    model: str = ""  # that of its first formula

    def define(self, *entries: Entry, scope: str = "") -> None:
        if entries:
            self.glossary.setdefault(scope, {}).update(dict.fromkeys(entries))

    def extend(self, other: "Sheet") -> None:
        self.model = self.model or other.model
        needs_gap = self.entries and not isinstance(self.entries[-1], Title)
        self.entries += [Gap(), *other.entries] if needs_gap and other.entries else other.entries
        for scope, entries in other.glossary.items():
            self.define(*entries, scope=scope)

    def definitions(self) -> list[Entry]:
        """Each once. Those of a model come first, under its name if there are several."""
        scopes = [scope for scope in self.glossary if scope]
        found: list[Entry] = []
        for scope in scopes:
            if len(scopes) > 1:
                found.append(InModel(scope))
            found += sorted(self.glossary[scope], key=_place)
        return found + list(self.glossary.get("", ()))

    def listed(self, *, bare: bool = False) -> list[Entry]:
        """The entries, and unless `bare` the definitions."""
        entries = _numbered(self.entries)
        if bare or not self.glossary:
            return entries
        has_titles = any(isinstance(entry, Title) for entry in self.entries)
        has_models = sum(map(bool, self.glossary)) > 1
        heading = [Title("Definitions")] if has_titles or has_models else []
        return [*entries, *heading, *self.definitions()]


def _numbered(entries: list[Entry]) -> list[Entry]:
    """Tell apart the `OwnLetters` of several formulas."""
    lefts = (entry.left for entry in entries if isinstance(entry, Equation))
    letters = [s for s in lefts if isinstance(s, Symbol) and isinstance(s.meaning, OwnLetters)]
    owners = {owner: k for k, owner in enumerate(dict.fromkeys(s.meaning for s in letters), 1)}
    if len(owners) < 2:
        return entries
    names = {
        s: Symbol(s.name, f"{s.text}[{owners[s.meaning]}]", f"{s.latex}^{{({owners[s.meaning]})}}")
        for s in letters
    }
    return [
        replace(entry, left=renamed(entry.left, names), right=renamed(entry.right, names))
        if isinstance(entry, Equation)
        else entry
        for entry in entries
    ]


def _place(entry: Entry) -> tuple[int, int, str]:
    """Functions come before the constants that they define."""
    if not isinstance(entry, Equation):
        return 2, 0, ""
    name = to_text(entry.left)
    return (0 if isinstance(entry.left, Call) else 1), len(name), name
