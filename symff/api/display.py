"""How results show themselves in a terminal, a notebook and LaTeX."""

from symff.presentation.layout import Entry, as_latex, as_notebook, as_text, latex_document
from symff.presentation.tables import Table

MAX_DISPLAYED_TERMS = 150


class Typeset:
    """Something made of equations."""

    def _entries(self) -> list[Entry]:
        raise NotImplementedError

    def _summary(self) -> str | None:
        """What to display in place of equations that are too long or too dear."""
        return None

    def text(self) -> str:
        """The equations as readable text, in full."""
        return as_text(self._entries())

    def latex(self, *, standalone: bool = False) -> str:
        """The equations in LaTeX, for the amsmath package; `standalone` gives a whole document."""
        body = as_latex(self._entries())
        return latex_document(body) if standalone else body

    def __repr__(self) -> str:
        return self._summary() or self.text()

    def _repr_latex_(self) -> str | None:
        return None if self._summary() else as_notebook(self._entries())


class Tabulated:
    """Something made of tables."""

    def _tables(self) -> list[Table]:
        raise NotImplementedError

    def text(self) -> str:
        """The tables as readable text."""
        return "\n\n".join(table.text() for table in self._tables())

    def latex(self, *, standalone: bool = False) -> str:
        """The tables in LaTeX, for amsmath and longtable; `standalone` gives a whole document."""
        body = "\n".join(table.latex() for table in self._tables())
        return latex_document(body) if standalone else body

    def _displayed_tables(self) -> list[Table]:
        return self._tables()

    def __repr__(self) -> str:
        return "\n\n".join(table.text() for table in self._displayed_tables())

    def _repr_html_(self) -> str:
        return "".join(table.html() for table in self._displayed_tables())


def entries_of(result: Typeset) -> list[Entry]:
    """The equations of a result, to build a longer one from."""
    return result._entries()


def tables_of(result: Tabulated) -> list[Table]:
    """The tables of a result, to build a longer one from."""
    return result._tables()
