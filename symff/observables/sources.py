"""What a sum needs of an operator, whether its parameters are exact or real."""

from symff.domains.precision import working_precision
from symff.evaluation.double import DoubleFormFactor
from symff.evaluation.parametric import Numbers, ParametricDouble
from symff.evaluation.precision import to_complex
from symff.operators.operator import LocalOperator
from symff.operators.parametric import ParametricOperator
from symff.scattering.smatrix import State
from symff.special.kay import constant_value

Source = LocalOperator | ParametricOperator


def double_of(source: Source, state: State) -> DoubleFormFactor:
    if isinstance(source, LocalOperator):
        return DoubleFormFactor(source, state)
    return ParametricDouble(source, state)


def vacuum_number(source: Source) -> complex | None:
    """None if it is not finite."""
    if isinstance(source, ParametricOperator):
        with working_precision(128):
            return to_complex(Numbers(source).vacuum)
    if source.ansatz.allows(()) and () not in source.seeds:
        return None
    return to_complex(constant_value(source.constant_value(()), 53))
