"""The flags that describe a scenario, shared by every command that takes one."""

import inspect
from collections.abc import Callable
from functools import wraps
from pathlib import Path
from typing import Annotated, Any

import typer

from vaxdash.cli.flags import SCENARIO_PANEL
from vaxdash.errors import InputError, plain_errors
from vaxdash.intake.scenario_files import read_json, read_tiers
from vaxdash.links import to_text
from vaxdash.prioritization.outcomes import OBJECTIVES
from vaxdash.prioritization.plans.tiers import ACIP_TIERS
from vaxdash.prioritization.scenario import STRATEGIES, Scenario

_FIELDS = tuple(name for name in Scenario.model_fields if name != "version")
_BY_AGE = ("uptake_by_age", "efficacy_by_age")
_FORMS = {
    "jurisdiction": ("ID", ""),
    "strategy": ("NAME", f" One of {', '.join(STRATEGIES)}."),
    "objective": ("NAME", f" One of {', '.join(OBJECTIVES)}."),
    "factors": ("LIST", " For example age,region."),
    "first_groups": ("LIST", " --no-first-tier is the same as an empty list."),
    "tiers": ("FILE", " A tier file, or acip for the US phases of December 2020."),
    "rule_floor": ("true|false", ""),
    **dict.fromkeys(_BY_AGE, ("LIST", " For example 20-59=0.6,60+=0.9.")),
}


def _flag(name: str, kind: Any, default: object, *flags: str, **settings: Any) -> inspect.Parameter:
    option = typer.Option(*flags, rich_help_panel=SCENARIO_PANEL, show_default=False, **settings)
    return inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=default, annotation=Annotated[kind, option])


def _field_flag(name: str) -> inspect.Parameter:
    """Every value is taken as text, so that `Scenario` alone decides what is valid."""
    field, (form, more) = Scenario.model_fields[name], _FORMS.get(name, ("NUMBER", ""))
    default = "" if field.default is None or name in _BY_AGE else f" Default: {to_text(field.default)}."
    flag = f"--{name.replace('_', '-')}"
    return _flag(name, str | None, None, flag, metavar=form, help=f"{field.description}{more}{default}")


def takes_scenario(command: Callable[..., None]) -> Callable[..., None]:
    """Replace a command's `scenario` parameter with `--scenario FILE` and one flag for each field."""

    @wraps(command)
    def with_flags(*, scenario_file: Path | None, no_first_tier: bool, **given: Any) -> None:
        values = {} if scenario_file is None else read_json(scenario_file)
        for name in _FIELDS:
            if (text := given.pop(name)) is not None:
                values[name] = _read_flag(name, text)
        if no_first_tier:
            values["first_groups"] = ()
        with plain_errors():
            scenario = Scenario.model_validate(values)
        command(scenario=scenario, **given)

    own = [each for each in inspect.signature(command).parameters.values() if each.name != "scenario"]
    parameters = [
        *own,
        _flag("scenario_file", Path | None, None, "--scenario", metavar="FILE", help="A scenario file."),
        *map(_field_flag, _FIELDS),
        _flag("no_first_tier", bool, False, "--no-first-tier", help="Put nobody ahead of the strategy."),
    ]
    with_flags.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    with_flags.__annotations__ = {each.name: each.annotation for each in parameters}
    return with_flags


def _read_flag(name: str, text: str) -> object:
    if name == "tiers":
        return ACIP_TIERS if text == "acip" else read_tiers(text)
    if name not in _BY_AGE:
        return text
    pairs = [item.split("=") for item in text.split(",") if item.strip()]
    if any(len(pair) != 2 for pair in pairs):
        raise InputError(f"{name}: write each entry as ages=share, as in 20-59=0.6,60+=0.9.", name)
    return dict(pairs)
