"""A model's spectrum and S-matrix, as the paper's Tables 1, 2, 6 and 7 give them."""

from fractions import Fraction
from itertools import combinations_with_replacement

from symff.closed_forms.closed_form import number_tree
from symff.closed_forms.constant_form import constant_tree
from symff.closed_forms.tree import Node, call, letter, number, power, times
from symff.closed_forms.variables import angle_tree, value_tree
from symff.domains.sympy_numbers import sympy_float
from symff.models.couplings import range_of
from symff.models.definition import Definition
from symff.presentation.glossary import decimal
from symff.presentation.names import Names
from symff.presentation.printing import to_latex, to_text
from symff.presentation.tables import Cell, Table, numeric
from symff.scattering.blocks import block_index
from symff.scattering.smatrix import SMatrix

BULK_ENERGY_NOTE = "The energy density of the vacuum is −U m², and ⟨Θ⟩ = −4πU m²."


_SOLITON_NOTE = (
    "S₀ = f(θ)/f(−θ) for the solitons' minimal form factor f. With D = sinh((iπ − θ)/p), "
    "S_T = S₀ sinh(θ/p)/D and S_R = S₀ i sin(π/p)/D."
)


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
            tree = number(value) if isinstance(value, Fraction) else value_tree(value)
            rows.append([name, formula_cell(tree)])
    if definition.parameter:
        rows.append(
            [
                f"coupling {definition.parameter}",
                formula_cell(value_tree(definition.coupling)),
            ]
        )
    if (interval := range_of(definition)) is not None:
        rows.append(["its range", f"{interval[0]} to {interval[1]}"])
    if (energy := definition.smatrix.bulk_energy()) is not None:
        rows += [] if energy.field.symbols else [["bulk energy U", numeric(float(energy))]]
        rows.append(["U, exactly", formula_cell(number_tree(energy))])
        note = BULK_ENERGY_NOTE
    if definition.mass_coupling and (weight := definition.mass_weight or definition.dimension):
        constant = sympy_float(definition.mass_coupling())
        power = 1 / (2 - 2 * weight)
        power = power if len(str(power)) < 10 else f"{float(power):.10g}"
        mass = Cell(f"{constant:.10g} |g|^({power})", rf"${constant:.10g}\,|g|^{{{power}}}$")
        rows.append(["lightest mass", mass])
    title = f"{definition.name}: {definition.title}" if definition.title else definition.name
    return Table(title, ["quantity", "value"], rows, note)


def spectrum_table(definition: Definition) -> Table:
    """Masses, antiparticles and charges."""
    smatrix = definition.smatrix
    names = Names(definition)
    factors, has_symbols = smatrix.symmetry.factors, bool(smatrix.field.symbols)
    groups = [f"Z{order} charge" if order else "U(1) charge" for order, _ in factors]
    rows = [
        [
            names.state([a]),
            ""
            if has_symbols and not smatrix.masses[a].fixed()
            else numeric(smatrix.float_masses[a]),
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


def _moving_amplitude(smatrix: SMatrix, a: int, b: int) -> Cell | str:
    field = smatrix.field
    if smatrix.reflects(a, b):
        return Cell("S₀", "$S_0$") if a == b else Cell("S_T, S_R", "$S_T$, $S_R$")
    sign, blocks = smatrix.blocks(a, b)
    angles = (angle_tree(field, block_index(field, block)) for block in blocks)
    factors = (
        power(call(letter(x.kind), angle), x.power) for x, angle in zip(blocks, angles, strict=True)
    )
    return formula_cell(times(sign, *factors))


def amplitude_table(definition: Definition) -> Table:
    smatrix = definition.smatrix
    names = Names(definition)
    pairs = combinations_with_replacement(smatrix.species, 2)
    if smatrix.field.free_angles:
        cells = [[names.state(pair), _moving_amplitude(smatrix, *pair)] for pair in pairs]
        return Table(
            "S-matrix", ["pair", "amplitude"], cells, _SOLITON_NOTE * smatrix.reflects(0, 0)
        )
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
    for fusion in smatrix.fusions:
        if fusion.a <= fusion.b:
            coupling = smatrix.coupling(fusion)
            rows.append(
                [
                    names.state([fusion.a, fusion.b]),
                    names.state([fusion.c]),
                    Cell(to_text(angle_tree(smatrix.field, fusion.angle))),
                    Cell(decimal(coupling)),
                    formula_cell(constant_tree(coupling**2)),
                ]
            )
    return Table("Couplings", ["pair", "bound state", "u/π", "Γ", "Γ², exactly"], rows)
