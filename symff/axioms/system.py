"""The equations that one operator obeys, with the light states from which they start."""

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

from symff.axioms.ansatz import Ansatz
from symff.axioms.clustering import Limit, cluster_limit
from symff.axioms.conservation import P_SQUARED, MomentumFactor
from symff.axioms.relation import Relation
from symff.axioms.states import without
from symff.domains.field import Element
from symff.errors import InconsistentError
from symff.runtime.integers import dump_json
from symff.scattering.smatrix import SMatrix, State
from symff.scattering.symmetry import Charge
from symff.symmetric.laurent import SymmetricLaurent
from symff.symmetric.monomials import Support

WORK_PER_FUNCTION = 10  # the limits are for memory, which grows less than the time does


@dataclass(frozen=True, eq=False)
class System:
    """All that a solver needs. It solves for Q without its `momentum` factor."""

    ansatz: Ansatz
    seeds: Mapping[State, SymmetricLaurent]  # the whole Q of each light state
    momentum: MomentumFactor
    cluster_constants: Mapping[tuple[int, Charge], Element]  # by particle, and the rest's charge

    @property
    def smatrix(self) -> SMatrix:
        return self.ansatz.smatrix

    def momentum_of(self, state: State) -> MomentumFactor:
        return self.momentum.of_state(self.smatrix, state)

    def support(self, state: State) -> Support:
        """The monomials that are solved for."""
        return self.momentum_of(state).leaves(self.ansatz.support(state))

    def unknowns(self, state: State) -> int:
        return self.support(state).size if self.ansatz.allows(state) else 0

    def work(self, state: State) -> int:
        """Count the unknowns, and more for each if it is a function of some variables."""
        return self.unknowns(state) * (1 if self.ansatz.field.is_cyclotomic else WORK_PER_FUNCTION)

    def is_polynomial_identity(self, state: State, relation: Relation) -> bool:
        """Whether both sides lose the same momentum factor, so that the relation holds as it
        stands for what is solved for."""
        return self.momentum_of(state) == self.momentum_of(relation.target(state))

    def is_normalised_on(self, state: State) -> bool:
        """Whether this is Θ on two antiparticles, where `trace_normalisation` applies."""
        return self.momentum == P_SQUARED and len(state) == 2 and self.momentum_of(state).is_trivial

    def limit(self, state: State, a: int) -> Limit | None:
        """What clustering says of this state as θ_a → ∞, if anything."""
        charge = self.smatrix.symmetry.charge(without(state, a))
        constant = self.cluster_constants.get((a, charge))
        return None if constant is None else cluster_limit(self.ansatz, state, a, constant)

    @cached_property
    def fingerprint(self) -> str:
        """Equal for equal systems, in any process."""
        constants = [[key, value.to_data()] for key, value in self.cluster_constants.items()]
        seeds = [[state, polynomial.to_data()] for state, polynomial in self.seeds.items()]
        own = self.ansatz.sector  # the equations do not know the value of an unknown n
        sector = repr(replace(own, replicas=0) if self.ansatz.field.replicas else own)
        text = dump_json([self.smatrix.key, sector, self.momentum, constants, seeds])
        return hashlib.sha256(text.encode()).hexdigest()


def no_solution(smatrix: SMatrix, state: State) -> InconsistentError:
    return InconsistentError(
        f"the equations for the state {smatrix.describe(state)} contradict each other: "
        "no operator with these properties exists"
    )
