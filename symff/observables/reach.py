"""Which channels a sum has, and whether they are within its limits."""

from collections.abc import Sequence
from functools import partial, singledispatch
from itertools import combinations_with_replacement
from math import factorial, prod
from typing import NamedTuple

from symff.axioms.ansatz import Ansatz
from symff.axioms.states import states_up_to, tally
from symff.axioms.system import System
from symff.errors import InputError, LimitError
from symff.evaluation.double import DoubleFormFactor
from symff.observables.channels import Channel, terms_per_gap
from symff.observables.copies import is_continued, require_continuable
from symff.operators.operator import LocalOperator
from symff.scattering.smatrix import State

MAX_CHANNELS = 600
MAX_CHANNEL_PARTICLES = 8
# Of unknowns × points of the coarsest acceptable grid, over all channels. At a fixed invariant mass
# the points form no product grid, and each costs far more.
MAX_SUM_WORK, MAX_SHELL_WORK = 3.5e11, 3e10
COARSEST_NODES = 7  # on each axis, of the third and earliest rule that can give an error


class NoChannelError(InputError):
    """The sum stops below its first channel."""


def find_channels(
    pairs: Sequence[tuple[LocalOperator, LocalOperator]], up_to: float, most_work: float
) -> list[Channel]:
    """Every state that both operators of a pair reach. The form factors are solved here."""
    found = [channel for pair in pairs for channel in _channels_of(*pair, up_to, most_work)]
    smatrix = pairs[0][0].smatrix
    if found:
        return sorted(found, key=lambda c: (round(c.threshold, 10), len(c.state)))
    short = (s for n in (1, 2) for s in combinations_with_replacement(smatrix.species, n))
    shared = (s for s in short for a, b in pairs if is_shared(a.ansatz, b.ansatz, s))
    later = min(shared, key=smatrix.threshold, default=None)
    if later is None:
        raise InputError("the two operators share no state: their charges must be opposite")
    raise NoChannelError(
        f"up_to = {up_to:g} is below the first channel, {smatrix.describe(later)} at "
        f"{smatrix.threshold(later):.6g}"
    )


def is_shared(first: Ansatz, second: Ansatz, state: State) -> bool:
    return first.allows(state) and second.allows(first.smatrix.conjugate(state))


def _channels_of(
    first: LocalOperator, second: LocalOperator, up_to: float, most_work: float
) -> list[Channel]:
    for source in (first, second):
        source.ansatz.field.require_numbers()
    _require_one_surface(first, second)
    states = _shared_states(first.ansatz, second.ansatz, up_to)
    special = second if first.seeds else first  # one that no solver stands behind, if there is one
    return channels_for(special, first, second, states, Reach(up_to, most_work))


class Reach(NamedTuple):
    """How far a sum is to go, and the most work that it may take."""

    up_to: float
    most_work: float

    def refusal(self, reason: str) -> LimitError:
        return LimitError(f"up_to = {self.up_to:g} is beyond reach: {reason}")


@singledispatch
def channels_for(
    kind: LocalOperator,
    first: LocalOperator,
    second: LocalOperator,
    states: list[State],
    reach: Reach,
) -> list[Channel]:
    """Return the channels of these states. `kind` is one of the two operators."""
    smatrix = first.smatrix
    _require_work_within(first.solver.system, second.solver.system, states, reach)
    first.solver.solve(states)
    second.solver.solve(map(smatrix.conjugate, states))
    channels = []
    for state in states:
        incoming = DoubleFormFactor(first, state)
        conjugate = smatrix.conjugate(state)
        same = first is second and conjugate == state
        channels.append(
            Channel(incoming, incoming if same else DoubleFormFactor(second, conjugate))
        )
    return channels


def _require_one_surface(first: LocalOperator, second: LocalOperator) -> None:
    """The sum over the copies must be periodic."""
    twists = [operator.sector for operator in (first, second) if operator.sector.is_twist]
    if any(2 * sector.copies <= 1 for sector in twists):
        raise InputError("sums need n > 1/2: there a kinematic pole crosses the real rapidities")
    if len(twists) == 2:
        if twists[0].copies != twists[1].copies:
            raise InputError("the two twist fields have different numbers of replicas")
        if any((a + b) % 1 for a, b in zip(twists[0].locality, twists[1].locality, strict=True)):
            raise InputError("the two twist fields must have opposite locality phases")
        if is_continued(*twists):
            require_continuable(twists[0].copies)
    for other in (first, second):
        if twists and not other.sector.is_twist and any(other.sector.locality):
            raise InputError(f"a twist field has no correlator with the semi-local {other.name}")


def _shared_states(first: Ansatz, second: Ansatz, up_to: float) -> list[State]:
    """Refuses a threshold that is too high."""
    smatrix, refusal = first.smatrix, Reach(up_to, 0).refusal
    if up_to >= MAX_CHANNEL_PARTICLES + 1:
        raise refusal(f"a channel holds at most {MAX_CHANNEL_PARTICLES} particles")
    states = list(filter(partial(is_shared, first, second), states_up_to(smatrix, up_to)))
    if is_continued(first.sector, second.sector):
        states = [state for state in states if len(state) <= 2]
    if len(states) > MAX_CHANNELS:
        raise refusal(f"it has {len(states):,} channels; the limit is {MAX_CHANNELS}")
    return sorted(states, key=lambda state: (smatrix.threshold(state), len(state)))


def _require_work_within(first: System, second: System, states: list[State], reach: Reach) -> None:
    smatrix = first.smatrix
    points = COARSEST_NODES * terms_per_gap(first.ansatz.sector, second.ansatz.sector)
    work = {
        state: max(first.unknowns(state), second.unknowns(smatrix.conjugate(state)))
        * _count_orders(state)
        * points ** (len(state) - 1)
        for state in states
    }
    if sum(work.values()) > reach.most_work:
        dearest = smatrix.describe(max(states, key=work.__getitem__))
        raise reach.refusal(
            f"unknowns × integration points come to {sum(work.values()):.1e} over its "
            f"{len(states)} channels, most of all {dearest}; the limit is {reach.most_work:.1e}"
        )


def _count_orders(state: State) -> int:
    return factorial(len(state)) // prod(map(factorial, tally(state)[1]))
