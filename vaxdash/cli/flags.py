"""A scenario's fields as flags. Values are taken as text, so that the scenario's model alone decides what is valid."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass
from datetime import date
from functools import partial, wraps
from pathlib import Path
from types import UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

import typer
from pydantic import BaseModel
from pydantic.fields import FieldInfo

from vaxdash.cli.contacts import contacts_flag
from vaxdash.cli.hot_spots import ratios_flag, read_named_table
from vaxdash.errors import InputError
from vaxdash.intake.scenario_files import read_json, read_tiers
from vaxdash.links import to_text
from vaxdash.prioritization.plans.tiers import ACIP_TIERS
from vaxdash.prioritization.scenario import SUPPLY_FIELDS
from vaxdash.scenarios import BaseScenario, is_switch

PANEL = "Scenario (flags override the file)"

Command = Callable[..., None]
FlagParser = Callable[[str, str], object]
"""Takes a field's name and its flag's text."""
Finish = Callable[[dict[str, Any], dict[str, Any]], None]
"""Changes the fields' values before they are validated, given the command's own arguments."""


@dataclass(frozen=True)
class Form:
    """How a flag's value is written."""

    metavar: str
    hint: str = ""
    read: FlagParser = lambda name, text: text
    displaces: str | None = None
    """A field whose value in the scenario file is dropped when this flag is given."""


def entries(name: str, text: str, shape: str = "name=number") -> dict[str, str]:
    pairs = [[part.strip() for part in item.split("=")] for item in text.split(",") if item.strip()]
    if any(len(pair) != 2 for pair in pairs) or len({pair[0] for pair in pairs}) < len(pairs):
        raise InputError(f"{name}: write each entry once, as {shape}, with no thousands separators.", name)
    return {pair[0]: pair[1] for pair in pairs}


def names_a_file(text: str) -> bool:
    return bool(text) and ("=" not in text or "/" in text or "\\" in text)


def nested(name: str, text: str) -> object:
    return read_json(text) if names_a_file(text) or Path(text).suffix.lower() == ".json" else entries(name, text)


def _tiers(name: str, text: str) -> object:
    return ACIP_TIERS if text == "acip" else read_tiers(text)


_BY_AGE = Form("LIST", "For example 20-59=0.6,60+=0.9.", partial(entries, shape="ages=share"))
_BY_NAME = {
    "jurisdiction": Form("ID"),
    "first_groups": Form("LIST", "--no-first-tier is the same as an empty list."),
    "tiers": Form("FILE", "A tier file, or acip for the US phases of December 2020.", _tiers),
    "contacts": Form("FILE", "A square or long table, or what `vaxdash contacts` prints.", contacts_flag),
    "deliveries": Form("LIST", "For example 0=200000,28=500000, or JSON."),
    "own_groups": Form("JSON", 'For example [{"name": "Dialysis", "people": 9000, "ages": "20+", "severity": 5}].'),
    "products": Form("JSON", 'For example {"B": {"efficacy": 0.7}}.'),
    "already_vaccinated": Form("LIST", "For example 65+=0.6,health_worker=0.8.", partial(entries, shape="ages=share")),
    "admission_rates": Form("LIST", "For example 65-74=300,75+=900.", partial(entries, shape="ages=rate")),
    "risk_by_region": Form("LIST", "As Nairobi=3,Mombasa=2, as JSON, or a table of cases or deaths.", ratios_flag),
    "uptake_by_age": _BY_AGE,
    "efficacy_by_age": _BY_AGE,
}
_BY_TYPE = {
    bool: Form("true|false"),
    int: Form("NUMBER"),
    float: Form("NUMBER"),
    date: Form("DATE"),
    dict: Form("LIST", "Written as name=number,name=number.", entries),
}


def _form(annotation: Any) -> Form:
    kind, parts = get_origin(annotation) or annotation, get_args(annotation)
    if kind in (Annotated, Union, UnionType):
        return _form(parts[0])
    if kind is Literal:
        return Form("NAME", f"One of {', '.join(map(str, parts))}.")
    if kind is tuple:
        return Form("LIST", _form(parts[0]).hint.replace("One of", "Any of"))
    if issubclass(kind, BaseModel):
        return Form("FILE", "A JSON file.", nested)
    return _BY_TYPE.get(kind, Form("TEXT"))


def _option(name: str, kind: Any, default: object, flag: str, **settings: Any) -> inspect.Parameter:
    option = typer.Option(flag, rich_help_panel=PANEL, show_default=False, **settings)
    return inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=default, annotation=Annotated[kind, option])


def _field_option(name: str, field: FieldInfo, form: Form) -> inspect.Parameter:
    flag = name.replace("_", "-")
    has_default = not field.is_required() and field.default_factory is None and field.default not in (None, (), {})
    sentences = [field.description, form.hint, f"Default: {to_text(field.default)}." if has_default else ""]
    explanation = " ".join(filter(None, sentences))
    if is_switch(name, field.default):
        return _option(name, bool | None, None, f"--{flag}/--no-{flag}", help=explanation)
    default = inspect.Parameter.empty if field.is_required() else None
    return _option(name, str | None, default, f"--{flag}", metavar=form.metavar, help=explanation)


def takes(
    model: type[BaseScenario], finish: Finish | None = None, /, **own_forms: Form
) -> Callable[[Command], Command]:
    """Replace a command's first parameter, which gets a `model`, with `--scenario FILE` and a flag for each field."""
    special = _BY_NAME | own_forms
    fields = {name: field for name, field in model.model_fields.items() if name != "version"}
    forms = {name: special.get(name) or _form(field.annotation) for name, field in fields.items()}
    options = [_option("scenario_file", Path | None, None, "--scenario", metavar="FILE", help="A scenario file.")]
    options += [_field_option(name, fields[name], form) for name, form in forms.items()]
    if "first_groups" in fields:
        options += [_option("no_first_tier", bool, False, "--no-first-tier", help="Put nobody ahead of the strategy.")]

    def decorate(command: Command) -> Command:
        @wraps(command)
        def with_flags(*, scenario_file: Path | None, no_first_tier: bool = False, **given: Any) -> None:
            values = {} if scenario_file is None else read_json(scenario_file)
            if "version" not in model.model_fields:
                values.pop("version", None)
            flags = {name: text for name in forms if (text := given.pop(name)) is not None}
            for name in flags:
                if displaced := forms[name].displaces:
                    values.pop(displaced, None)
                for other in SUPPLY_FIELDS if name in SUPPLY_FIELDS and "deliveries" in fields else ():
                    values.pop(other, None)  # A flag's supply replaces the file's, in whichever way that is given.
            values |= {name: forms[name].read(name, text) for name, text in flags.items()}
            if "risk_by_region" in flags:
                read_named_table(values, fields["jurisdiction"].default)
            if finish:
                finish(values, given)
            if no_first_tier:
                values["first_groups"] = ()
            command(model.model_validate(values), **given)

        _, *own = inspect.signature(command).parameters.values()
        parameters = [*own, *options]
        with_flags.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
        with_flags.__annotations__ = {each.name: each.annotation for each in parameters}
        return with_flags

    return decorate
