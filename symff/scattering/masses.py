"""The masses, by the law of sines in each fusion's triangle."""

from collections.abc import Sequence
from itertools import permutations

from symff.domains.field import Element, Field
from symff.errors import ModelError
from symff.scattering.amplitudes import Amplitudes, Fusion
from symff.special.constants import sine_power


class MassConflictError(ModelError):
    """Two chains of fusions give different ratios, which a misprint can cause."""


def masses_of(
    amplitudes: Amplitudes,
    field: Field,
    antiparticles: Sequence[int],
    fusions: Sequence[Fusion],
) -> list[Element]:
    """Return the masses, in units of the lightest."""
    labels, given = amplitudes.labels, amplitudes.declared.masses
    ratios = [(a, anti, field.one) for a, anti in enumerate(antiparticles)]
    for fusion in fusions:
        ratio = sine_power(field, 2 * fusion.angle, 1) * sine_power(field, 2 * fusion.fall, -1)
        ratios.append((fusion.a, fusion.c, ratio))
    for one, other in permutations(given, 2):
        ratios.append((one.species, other.species, (other.value / one.value).inside(field)))
    masses = {0: field.one}
    for _ in labels:
        for a, b, ratio in ratios:
            if (a in masses) != (b in masses):
                masses |= {b: masses[a] * ratio} if a in masses else {a: masses[b] / ratio}
    for b in amplitudes.species:
        if b not in masses:
            raise ModelError(
                f"no chain of fusions joins {labels[b]} to {labels[0]}, so their mass ratio does "
                "not follow from the S-matrix; declare `masses` for both"
            )
    for a, b, ratio in ratios:
        if masses[a] * ratio != masses[b]:
            sources = "the fusions and `masses`" if given else "the fusions"
            raise MassConflictError(
                f"{sources} disagree on the mass ratio of {labels[a]} and {labels[b]}"
            )
    lightest = masses[0]
    for mass in () if amplitudes.declared.is_partial else masses.values():
        if (mass - lightest).sign() < 0:
            lightest = mass
    unit = lightest.inverse()
    return [masses[a] * unit for a in amplitudes.species]
