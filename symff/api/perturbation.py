"""First-order perturbation theory."""

from symff.api.arguments import Label, species_of
from symff.api.exact import ExactComplex, ExactFloat, with_closed_form
from symff.api.operator import Operator, operator_of
from symff.observables.perturbation import mass_squared_shift, partial_widths


def mass_shift(operator: Operator, particle: Label) -> ExactFloat | ExactComplex:
    """δ(m²)/g = 2 F_āa(iπ) under a perturbation g ∫ O: a float, with its closed form as `.exact`.

    >>> import symff
    >>> symff.mass_shift(symff.model("E7").operator("Theta"), 1).exact
    4π
    """
    local = operator_of(operator)
    return with_closed_form(mass_squared_shift(local, *species_of(local.smatrix, [particle])))


def decay_widths(operator: Operator, particle: Label) -> dict[tuple[str, str], float]:
    """Γ/g² for each decay into two particles that energy and symmetry allow under g ∫ O."""
    local = operator_of(operator)
    widths = partial_widths(local, *species_of(local.smatrix, [particle]))
    labels = local.smatrix.labels
    return {(labels[a], labels[b]): width for (a, b), width in widths.items()}
