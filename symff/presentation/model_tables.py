"""A model's spectrum and S-matrix, as the paper's Tables 1, 2, 6 and 7 give them."""

from fractions import Fraction
from itertools import combinations_with_replacement

from symff.models.definition import Definition
from symff.presentation.closed_form import number_tree
from symff.presentation.constant_form import constant_tree
from symff.presentation.glossary import decimal
from symff.presentation.names import Names
from symff.presentation.printing import latex_name, to_latex, to_text
from symff.presentation.tables import Cell, Table, numeric
from symff.presentation.tree import Node, Symbol, call, letter, number, power, times
from symff.presentation.trigonometric_form import CouplingTrees
from symff.special.from_sympy import sympy_float

BULK_ENERGY_NOTE = "The energy density of the vacuum is −U m², and ⟨Θ⟩ = −4πU m²."


def formula_cell(node: Node) -> Cell:
    return Cell(to_text(node), f"${to_latex(node)}$")


def _charge(order: int, turns: Fraction) -> Cell:
    if order == 0:
        return Cell(str(turns))
    if turns.denominator <= 2:
        return Cell("−1" if turns else "+1", "$-1$" if turns else "$+1$")
    angle = 2 * (turns - (turns > Fraction(1, 2)))
    count = {1: "", -1: "-"}.get(angle.numerator, str(angle.numerator))
    return Cell(f"exp({count}πi/{angle.denominator})", rf"$e^{{{count}\pi i/{angle.denominator}}}$")


def overview_table(definition: Definition) -> Table:
    """The operators, and whatever is known of the critical point and the vacuum."""
    note = ""
    rows: list[list[Cell | str]] = [["operators", ", ".join(definition.operators)]]
    for name, value in (
        ("central charge c", definition.central_charge),
        ("weight Δ", definition.dimension),
    ):
        if value is not None:
            rows.append([name, formula_cell(number(value))])
    if definition.family:
        rows.append([f"coupling {definition.family.parameter}", str(definition.coupling)])
    if not definition.stand_in and (energy := definition.smatrix.bulk_energy()) is not None:
        rows.append(["bulk energy U", numeric(float(energy))])
        rows.append(["U, exactly", formula_cell(number_tree(energy))])
        note = BULK_ENERGY_NOTE
    if definition.mass_coupling and definition.dimension is not None:
        constant = sympy_float(definition.mass_coupling())
        power = 1 / (2 - 2 * definition.dimension)
        mass = Cell(f"{constant:.10g} |g|^({power})", rf"${constant:.10g}\,|g|^{{{power}}}$")
        rows.append(["lightest mass", mass])
    title = f"{definition.name}: {definition.title}" if definition.title else definition.name
    return Table(title, ["quantity", "value"], rows, note)


def spectrum_table(definition: Definition) -> Table:
    """Masses, antiparticles and charges."""
    smatrix = definition.smatrix
    names = Names(definition)
    factors = smatrix.symmetry.factors
    groups = [f"Z{order} charge" if order else "U(1) charge" for order, _ in factors]
    rows = [
        [
            names.state([a]),
            numeric(smatrix.float_masses[a]),
            formula_cell(number_tree(smatrix.masses[a])),
            names.state([smatrix.antiparticles[a]]),
            *(_charge(order, charges[a]) for order, charges in factors),
        ]
        for a in smatrix.species
    ]
    return Table("Particles", ["particle", "mass", "exactly", "antiparticle", *groups], rows)


def amplitude_cell(names: Names, a: int, b: int) -> Cell:
    """S_ab in blocks, each marked with its bound state."""
    smatrix = names.smatrix
    sign, blocks = smatrix.blocks(a, b)
    products = {fusion.angle: fusion.c for fusion in smatrix.fusions_of(a, b)}
    texts, codes = [], []
    for block in blocks:
        k = int(block.alpha * smatrix.divisions)
        text = code = f"({k})" if block.kind == "f" else f"[{k}]"
        if block.power > 1:
            text += f"^{block.power}"
            code += f"^{{{block.power}}}"
        if k in products:
            text += f"→{names.labels[products[k]]}"
            code = rf"\overset{{{names.latex[products[k]]}}}{{{code}}}"
        texts.append(text)
        codes.append(code)
    text = "  ".join(texts) or "1"
    code = r"\,".join(codes) or "1"
    return Cell(f"− {text}", f"$-{code}$") if sign < 0 else Cell(text, f"${code}$")


def _trees(definition: Definition) -> CouplingTrees:
    assert definition.family is not None and definition.stand_in is not None
    name = definition.family.parameter
    return CouplingTrees(definition.stand_in, Symbol("", name, latex_name(name)))


def _moving_amplitude(definition: Definition, a: int, b: int) -> Cell | str:
    assert definition.family is not None
    sign, blocks = definition.family.amplitudes[a][b]
    trees = _trees(definition)
    factors = []
    for block in blocks:
        side = 1 if block.power > 0 else -1  # the inverse of a block has the opposite angle
        angle = trees.linear(side * block.alpha, side * block.slope)
        factors.append(power(call(letter(block.kind), angle), abs(block.power)))
    return formula_cell(times(sign, *factors))


def amplitude_table(definition: Definition) -> Table:
    smatrix = definition.smatrix
    names = Names(definition)
    pairs = combinations_with_replacement(smatrix.species, 2)
    if definition.stand_in:
        cells = [[names.state(pair), _moving_amplitude(definition, *pair)] for pair in pairs]
        return Table("S-matrix", ["pair", "amplitude"], cells)
    rows = [[names.state(pair), amplitude_cell(names, *pair)] for pair in pairs]
    block = "(x) is f" if smatrix.is_self_conjugate else "[x] is s"
    note = (
        f"{block}(α) with α = x/{smatrix.divisions}. "
        f"The particle marked on a block is the bound state at θ = iπx/{smatrix.divisions}."
    )
    return Table("S-matrix", ["pair", "amplitude"], rows, note)


def coupling_table(definition: Definition) -> Table:
    """Γ of each fusion. Its square has the shorter closed form."""
    smatrix = definition.smatrix
    names = Names(definition)
    rows = []
    tree = _trees(definition).constant if definition.stand_in else constant_tree
    for fusion in smatrix.fusions:
        if fusion.a <= fusion.b:
            coupling = smatrix.coupling(fusion)
            rows.append(
                [
                    names.state([fusion.a, fusion.b]),
                    names.state([fusion.c]),
                    Cell(str(Fraction(fusion.angle, smatrix.divisions))),
                    Cell("" if definition.stand_in else decimal(coupling)),
                    formula_cell(tree(coupling**2)),
                ]
            )
    return Table("Couplings", ["pair", "bound state", "u/π", "Γ", "Γ², exactly"], rows)
