"""Exact form factors of integrable quantum field theories with diagonal scattering.

The names in `__all__` are the public interface. So are the modules `strategies` and
`expressions`, which are imported when first used. The subpackages are private.
"""

from importlib import import_module

from symff.api.axioms import AxiomReport, Failure, check_axioms
from symff.api.box import Box, BoxState, finite_volume
from symff.api.diagonal import DiagonalFormFactor
from symff.api.display import Document, document
from symff.api.entropy import entropy, entropy_after_quench
from symff.api.exact import Exact
from symff.api.form_factor import FormFactor
from symff.api.loading import define_model, load_form_factor, load_model, model
from symff.api.model import BoundState, Model
from symff.api.moved import FormFactorOnCopies, MatrixElement
from symff.api.operator import Operator
from symff.api.perturbation import decay_widths, mass_shift
from symff.api.poles import Pole
from symff.api.polynomial import Polynomial
from symff.api.quench import quench
from symff.api.series import (
    Correlator,
    Entropy,
    Peak,
    Response,
    Series,
    Spectrum,
    Term,
    ThermalSeries,
)
from symff.api.space import OperatorSpace
from symff.api.special_functions import g, h
from symff.api.steps import Equations, Steps
from symff.api.sums import (
    bulk_energy,
    c_theorem,
    correlator,
    delta_sum_rule,
    moment,
    structure_factor,
)
from symff.api.thermal import TBA, tba, thermal_value
from symff.api.tower import Tower
from symff.api.verification import CheckedEquation, Verification
from symff.errors import (
    InconsistentError,
    InputError,
    LimitError,
    ModelError,
    PoleError,
    SymffError,
    SymffWarning,
    UnderdeterminedError,
)
from symff.runtime.settings import settings
from symff.version import __version__

__all__ = [
    "TBA",
    "AxiomReport",
    "BoundState",
    "Box",
    "BoxState",
    "CheckedEquation",
    "Correlator",
    "DiagonalFormFactor",
    "Document",
    "Entropy",
    "Equations",
    "Exact",
    "Failure",
    "FormFactor",
    "FormFactorOnCopies",
    "InconsistentError",
    "InputError",
    "LimitError",
    "MatrixElement",
    "Model",
    "ModelError",
    "Operator",
    "OperatorSpace",
    "Peak",
    "Pole",
    "PoleError",
    "Polynomial",
    "Response",
    "Series",
    "Spectrum",
    "Steps",
    "SymffError",
    "SymffWarning",
    "Term",
    "ThermalSeries",
    "Tower",
    "UnderdeterminedError",
    "Verification",
    "__version__",
    "bulk_energy",
    "c_theorem",
    "check_axioms",
    "correlator",
    "decay_widths",
    "define_model",
    "delta_sum_rule",
    "document",
    "entropy",
    "entropy_after_quench",
    "finite_volume",
    "g",
    "h",
    "load_form_factor",
    "load_model",
    "mass_shift",
    "model",
    "moment",
    "quench",
    "settings",
    "structure_factor",
    "tba",
    "thermal_value",
]


def __getattr__(name: str) -> object:
    if name not in ("strategies", "expressions"):
        raise AttributeError(f"module 'symff' has no attribute {name!r}")
    return import_module(f"symff.{name}")
