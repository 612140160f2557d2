"""The commands for one form factor: `derive`, `verify` and `eval`."""

from argparse import Namespace
from typing import Any

import symff
from symff.cli.options import add_command, add_copies, add_rapidities, add_state
from symff.cli.shared import (
    Output,
    labels_in,
    operators_of,
    render,
    settings_of,
    value_output,
)
from symff.errors import InputError


def _form_factor(options: Namespace) -> symff.FormFactor:
    if options.model.lower().endswith(".json"):
        saved = symff.load_form_factor(options.model)
        if options.operator is not None:
            raise InputError("a saved result already names its operator and particles")
        return saved.subs(settings_of(options)) if options.set else saved
    model, operator = operators_of(options, options.operator)
    if options.operator is None:
        raise InputError(
            f"name an operator; those of {model.name} are {', '.join(model.operators)}"
        )
    result: symff.FormFactor = operator.form_factor(*labels_in(options.particles))
    return result


def derive(options: Namespace) -> Output:
    first = _form_factor(options)
    results: list[Any] = [first, *(first.operator.form_factor(*labels_in(s)) for s in options.also)]
    if options.copies:
        results = [F.on_copies(*options.copies) for F in results]
    elif options.cosh:
        results = [F.cosh_table() for F in results]
    elif options.steps:
        results = [F.steps() for F in results]
    return Output(render(symff.document(*results) if options.also else results[0], options))


def _add_derive(sub: Any) -> None:
    parser = add_command(
        sub,
        derive,
        "derive",
        "derive an exact form factor",
        ("text", "latex", "sympy", "mathematica", "json"),
        "E7 Theta 1 1 1 1",
        "E6 Theta l lb L -o result.tex",
        "E7 Theta 2 4 --cosh",
        "E7 Theta 1 1 2 --steps",
        "E7 Theta 2 --and 1 1 --and 1 3",
    )
    add_state(parser)
    parser.add_argument(
        "--and",
        dest="also",
        nargs="+",
        action="append",
        default=[],
        metavar="PARTICLE",
        help="one more state for the same document; it may be repeated",
    )
    view = parser.add_mutually_exclusive_group()
    add_copies(view)
    view.add_argument(
        "--steps", action="store_true", help="show the ansatz, the equations and the kernel"
    )
    view.add_argument(
        "--cosh", action="store_true", help="tabulate two or three particles as the paper does"
    )


def verify(options: Namespace) -> Output:
    report = _form_factor(options).verify()
    has_passed = report.is_numerical and all(equation.holds for equation in report.equations)
    return Output(render(report, options), status=0 if report.proved or has_passed else 1)


def _add_verify(sub: Any) -> None:
    parser = add_command(
        sub,
        verify,
        "verify",
        "prove a form factor, by checking its equations as exact identities",
        ("text", "latex", "json"),
        "E7 Theta 1 1 1 1",
        "E6 Theta l lb L --format json",
    )
    add_state(parser)


def evaluate(options: Namespace) -> Output:
    form_factor = _form_factor(options)
    function = form_factor.on_copies(*options.copies) if options.copies else form_factor
    if not options.at and len(form_factor.particles) == 1 and not form_factor.operator.spin:
        options.at = ["0"]
    about = {"particles": form_factor.particles}
    if options.copies:
        about["copies"] = options.copies
    return value_output(function, form_factor.operator, options, about)


def _add_eval(sub: Any) -> None:
    parser = add_command(
        sub,
        evaluate,
        "eval",
        "evaluate a form factor to any number of digits",
        ("text", "json"),
        "E7 Theta 1 1 2 --at 0.3 -0.2 0.2+1.5i",
        'E7 Theta 1 1 --at "i*pi" 0 --digits 50',
        "E8 epsilon 1",
        "potts twist_3 1 2 --copies 1 3 --at 0.5 0",
    )
    add_state(parser)
    add_copies(parser)
    add_rapidities(parser, [])


ADDERS = (_add_derive, _add_verify, _add_eval)
