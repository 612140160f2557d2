"""How results show themselves in a terminal, a notebook and LaTeX."""

from typing import Any

from symff.errors import InputError
from symff.presentation.layout import as_latex, as_notebook, as_text, latex_document
from symff.presentation.sheet import Equation, Gap, InModel, Remark, Sheet, Title
from symff.presentation.streams import for_stdout
from symff.presentation.tables import Table
from symff.runtime.integers import shown

MAX_DISPLAYED_TERMS = 150


class Printable:
    """Something with a text and a LaTeX form."""

    def _sheet(self) -> Sheet:
        raise NotImplementedError

    def text(self, *, bare: bool = False) -> str:
        """Return the result as text, in full. `bare` leaves out the definitions of the symbols."""
        return as_text(self._sheet().listed(bare=bare))

    def latex(self, *, standalone: bool = False, bare: bool = False) -> str:
        """Return the result in LaTeX, for the packages amsmath and longtable.

        `standalone` gives a whole document. `bare` leaves out the definitions of the symbols.
        """
        body = as_latex(self._sheet().listed(bare=bare))
        return latex_document(body) if standalone else body


class Typeset(Printable):
    """Something made of equations."""

    def _summary(self) -> str | None:
        """What to display in place of equations that are too long or too dear."""
        return None

    def __repr__(self) -> str:
        return for_stdout(self._summary() or self.text())

    def _repr_latex_(self) -> str | None:
        return None if self._summary() else as_notebook(self._sheet().listed())


class Tabulated(Printable):
    """Something made of tables."""

    def _tables(self) -> list[Table]:
        raise NotImplementedError

    def _sheet(self) -> Sheet:
        return Sheet(list(self._tables()))

    def _displayed_tables(self) -> list[Table]:
        return self._tables()

    def __repr__(self) -> str:
        return for_stdout("\n\n".join(table.text() for table in self._displayed_tables()))

    def _repr_html_(self) -> str:
        return "".join(table.html() for table in self._displayed_tables())


class Document(Typeset):
    """A `symff.document` holds several results, and then defines each symbol once."""

    def __init__(self, sheet: Sheet) -> None:
        self._content = sheet

    def _sheet(self) -> Sheet:
        return self._content

    def definitions(self) -> "Document":
        """Return the definitions alone, to go with results that were printed `bare`."""
        return Document(Sheet(self._content.definitions()))

    def _repr_latex_(self) -> str | None:
        is_plain = all(
            isinstance(entry, Equation | Remark | InModel | Gap) for entry in self._content.entries
        )
        return super()._repr_latex_() if is_plain else None


def document(*parts: Any) -> Document:
    """Put results in one document. A string among them is a heading.

    Formulas are listed under their model's name, and their named pieces are numbered.

    >>> import symff
    >>> theta = symff.model("E7").operator("Theta")
    >>> text = symff.document("Pairs", theta.form_factor(1, 1), theta.form_factor(1, 3)).text()
    >>> text.count("h_α(θ) =")
    1
    """
    sheet, model = Sheet(), ""
    for part in parts:
        own = Sheet([Title(part)]) if isinstance(part, str) else sheet_of(part)
        if own.model and own.model != model and not isinstance(part, Document):
            own = Sheet([InModel(own.model), *own.entries], own.glossary, own.model)
        sheet.extend(own)
        model = "" if isinstance(part, Document) else own.model
    return Document(sheet)


def sheet_of(result: Any) -> Sheet:
    """What a result prints as, to build a longer one from."""
    if not isinstance(result, Printable):
        raise InputError(f"a document holds headings and results that print, not {shown(result)}")
    return result._sheet()


def tables_of(result: Tabulated) -> list[Table]:
    return result._tables()
