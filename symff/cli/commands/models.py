"""The commands that describe a model: `models`, `show` and `operators`."""

from argparse import Namespace
from typing import Any

import symff
from symff.api.display import tables_of
from symff.api.model import definition_of
from symff.cli.options import add_command, add_model
from symff.cli.reports import Report, space_report
from symff.cli.shared import Output, by_particle, labels_in, model_of, render
from symff.models.catalogue import ALIASES, COUPLED, FAMILIES
from symff.presentation.model_tables import coupling_table
from symff.presentation.tables import Table


def models(options: Namespace) -> Output:
    rows = []
    for alias, name in ALIASES.items():
        model = symff.model(name)
        rows.append([name, alias, definition_of(model).title, " ".join(model.operators)])
    rows += [[family, "", *about] for family, about in (FAMILIES | COUPLED).items()]
    table = Table("Models", ["name", "other name", "description", "operators"], rows)
    return Output(render(Report([table]), options))


def _add_models(sub: Any) -> None:
    add_command(
        sub,
        models,
        "models",
        "list the models and their operators",
        ("text", "latex", "csv"),
        "",
    )


def show(options: Namespace) -> Output:
    model = model_of(options)
    if options.couplings:
        tables = [*tables_of(model), coupling_table(definition_of(model))]
        return Output(render(Report(tables), options))
    return Output(render(model, options))


def _add_show(sub: Any) -> None:
    parser = add_command(
        sub,
        show,
        "show",
        "print the masses, charges and S-matrix of a model",
        ("text", "latex", "toml"),
        "E7",
        "potts --couplings",
        "lee-yang --format toml -o my_model.toml",
    )
    add_model(parser)
    parser.add_argument("--couplings", action="store_true", help="add the three-point couplings Γ")


def operators(options: Namespace) -> Output:
    space = model_of(options).operator_space(
        charge=labels_in(options.charge),
        semi_local=labels_in(options.semi_local),
        locality=by_particle("--locality", options.locality),
        spin=options.spin,
        growth=options.growth,
        replicas=options.replicas,
    )
    return Output(render(space_report(space), options))


def _add_operators(sub: Any) -> None:
    parser = add_command(
        sub,
        operators,
        "operators",
        "find the scaling operators of a sector by clustering",
        ("text", "latex", "csv"),
        "'M(2,7)'",
        "E7 --semi-local 1 3 6",
        "D8 --charge s",
        "E6 --locality l=1/3 --growth 10/21",
    )
    add_model(parser)
    for flag, meaning in (
        ("--charge", "a state with the charge of the sector"),
        ("--semi-local", "the particles that change sign round the operators"),
    ):
        parser.add_argument(flag, nargs="+", default=[], metavar="PARTICLE", help=meaning)
    parser.add_argument(
        "--locality", nargs="+", default=[], metavar="PARTICLE=γ", help="phases, as in 1=1/3"
    )
    parser.add_argument("--spin", metavar="S", help="a fraction (default: 0)")
    parser.add_argument("--growth", metavar="Y", help="a fraction below 1 (default: 0)")
    parser.add_argument("--replicas", default="1", metavar="N", help="for twist fields")


ADDERS = (_add_models, _add_show, _add_operators)
