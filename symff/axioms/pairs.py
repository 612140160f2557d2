"""The pair functions R_ab, and the factors Z_a that make every equation cyclotomic."""

from fractions import Fraction
from functools import cached_property, lru_cache

from flint import nmod_mat

from symff.domains.cyclotomic import Cyclotomic
from symff.errors import ModelError
from symff.scattering.amplitudes import Fusion
from symff.scattering.smatrix import SMatrix
from symff.special.angles import angle_text
from symff.special.constants import Constant
from symff.special.products import SineProduct, h_block


@lru_cache(maxsize=64)
def pair_functions_of(smatrix: SMatrix) -> "PairFunctions":
    return PairFunctions(smatrix)


class PairFunctions:
    def __init__(self, smatrix: SMatrix) -> None:
        self.smatrix = smatrix
        species = smatrix.species
        self.functions = [[self._pair_function(a, b) for b in species] for a in species]
        self.growth: list[list[Fraction]] = [[r.growth for r in row] for row in self.functions]
        self._bound_constants: dict[Fusion, Cyclotomic] = {}

    def _pair_function(self, a: int, b: int) -> SineProduct:
        """F^min_ab / D_ab up to a constant, over 2 cosh(θ/2) for a particle and its conjugate."""
        smatrix, divisions = self.smatrix, self.smatrix.divisions
        poles = [(divisions, -1)] if smatrix.antiparticles[a] == b else []
        product = SineProduct(divisions)
        for k, power in enumerate(smatrix.amplitudes.exponents[a][b]):
            if power:
                product *= h_block(divisions, k) ** power
                order = smatrix.pole_order(a, b, k)
                poles += [(k, -order), (-k, -order)]
        return product * SineProduct.of(divisions, poles)

    def normalisation(self, a: int, b: int) -> Constant:
        """R_ab divided by the paper's F^min/D, which is 1 at iπ, and by the kinematic pole."""
        at_i_pi = self.functions[a][b].shifted(self.smatrix.divisions)
        return at_i_pi.leading() * (-1 if at_i_pi.order else 1)  # 2 cosh(θ/2) ≈ −ε there

    def unit(self, a: int) -> Constant:
        """The natural size of F_a: the inverse root of |residue of R_āa at iπ|."""
        residue = self.normalisation(self.smatrix.antiparticles[a], a)
        return (residue * residue.value.sign()).sqrt() ** -1

    def _bound_ratio(self, fusion: Fusion, factors: list[Constant]) -> Constant:
        residue = self.functions[fusion.a][fusion.b].shifted(fusion.angle).leading()
        incoming = factors[fusion.a] * factors[fusion.b] * residue
        return self.smatrix.coupling(fusion) * factors[fusion.c] / incoming

    @cached_property
    def factors(self) -> list[Constant]:
        """Z_a: `unit` times the roots of those sines that would otherwise stay in an equation."""
        smatrix, one = self.smatrix, self.smatrix.field.one
        units = [self.unit(a) for a in smatrix.species]
        size, divisions = len(units), smatrix.divisions
        rows = [
            self._parity_row((a, anti), Constant(one))
            for a, anti in enumerate(smatrix.antiparticles)
        ]
        for fusion in smatrix.fusions:
            if fusion.a <= fusion.b:
                ratio = self._bound_ratio(fusion, units)
                if ratio.k_powers:
                    raise self._unaccounted(fusion)
                rows.append(self._parity_row((fusion.a, fusion.b, fusion.c), ratio))
        reduced, rank = nmod_mat(rows, 2).rref()
        for row in reduced.tolist()[:rank]:
            bits = [int(entry) for entry in row]
            if bits.index(1) >= size:
                raise ModelError("the couplings of this S-matrix do not fit in a cyclotomic field")
            roots = tuple((k, 1) for k in range(1, divisions + 1) if bits[size + k - 1])
            units[bits.index(1)] *= Constant(one, roots)
        return units

    def _parity_row(self, particles: tuple[int, ...], constant: Constant) -> list[int]:
        sines = dict(constant.sines)
        counts = [particles.count(a) for a in self.smatrix.species]
        return counts + [sines.get(k, 0) % 2 for k in range(1, self.smatrix.divisions + 1)]

    def _unaccounted(self, fusion: Fusion) -> ModelError:
        name = self.smatrix.amplitudes.name(fusion.a, fusion.b)
        angle = angle_text(fusion.angle, self.smatrix.divisions)
        return ModelError(f"cannot account for the residue of the pole of {name} at θ = {angle}")

    def bound_constant(self, fusion: Fusion) -> Cyclotomic:
        """κ = Γ Z_c / (Z_a Z_b × leading coefficient of R_ab at the pole)."""
        if fusion not in self._bound_constants:
            self._bound_constants[fusion] = self._bound_ratio(fusion, self.factors).to_field()
        return self._bound_constants[fusion]

    def kinematic_constant(self, a: int) -> Cyclotomic:
        """κ = 1 / (Z_ā Z_a × residue of R_āa at iπ)."""
        anti = self.smatrix.antiparticles[a]
        product = self.factors[anti] * self.factors[a] * self.normalisation(anti, a)
        return -(product**-1).to_field()
