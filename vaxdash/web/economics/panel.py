"""The page's controls. Each is named after a field of `EconomicScenario`."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from dash import html
from dash.development.base_component import Component

from vaxdash.economics import scenario
from vaxdash.economics.cohorts import TIER_LABELS
from vaxdash.economics.defaults import ADULT_BANDS, BANDS, SUPPLIES, TARGET_GROUPS
from vaxdash.errors import InputError
from vaxdash.intake.economics import read_tables
from vaxdash.intake.kinds import Kind
from vaxdash.intake.reader import Reader
from vaxdash.intake.reading import InputFile, corrected
from vaxdash.storage.catalog import load_jurisdiction
from vaxdash.views.economics import labels
from vaxdash.web import controls, parts
from vaxdash.web.jurisdiction_picker import PLACEHOLDER, place_options
from vaxdash.web.questions import reading_controls, upload_problems
from vaxdash.web.uploads import file_upload, uploaded_files

DEFAULTS = scenario.EconomicScenario()
ENTRIES = {"population": BANDS, "death_targets": TARGET_GROUPS}
NO_PLACE = "The paper's US population"
OF_ONE_PLACE = {
    "people": "your total of people",
    "population": "your people by age",
    "death_targets": "your death targets",
    "weekly_doses": "your weekly doses",
}
"""The counts that would be wrong for another place."""


def _select(name: str, label: str, options: Mapping[str, str], **settings: Any) -> Component:
    return controls.select(name, label, getattr(DEFAULTS, name), options, **settings)


def _number(name: str, label: str, low: float, high: float, **settings: Any) -> Component:
    """An entry of a mapping, such as `costs.ward`, has no default."""
    return controls.number(name, label, getattr(DEFAULTS, name, None), low, high, **settings)


def panel() -> list[Component]:
    return [
        controls.slider("price", "Price of a dose", DEFAULTS.price, 0, 400, 1, unit="$", open_ended=True),
        controls.share("efficacy", "Efficacy of two doses", DEFAULTS.efficacy),
        controls.slider(
            "willingness_to_pay",
            "Most you would pay for a QALY",
            DEFAULTS.willingness_to_pay,
            0,
            300_000,
            5_000,
            unit="$",
            open_ended=True,
            hint="A QALY, or quality-adjusted life year, is a year of life in full health.",
        ),
        controls.folded("Tiers and supply", *_rollout()),
        controls.folded("Coverage", *_coverage()),
        controls.folded("Epidemic", *_epidemic()),
        controls.folded("Costs and discounting", *_costs()),
        controls.folded("Your own population", *_population()),
        controls.folded(
            "Uncertainty",
            _number("draws", "Draws", 100, scenario.MAX_DRAWS),
            _number("seed", "Random seed", 0, 2**32 - 1),
        ),
        html.Div(controls.change("Reset", {}, keep=("view", "jurisdiction")), className="buttons"),
    ]


def population_picker(current: str) -> Component:
    chosen = None
    with suppress(InputError):
        chosen = load_jurisdiction(current)
    options = [("", NO_PLACE, "or your own numbers", []), *place_options(chosen)]
    return controls.search("jurisdiction", "Population", "", options, placeholder=PLACEHOLDER, drops=OF_ONE_PLACE)


def _rollout() -> list[Component]:
    tiers = {
        strategy: " ".join(f"{tier}. {label}." for tier, label in enumerate(names, start=1))
        for strategy, names in TIER_LABELS.items()
    }
    return [
        _select("strategy", "Strategy", labels.STRATEGY_LABELS, hints=tiers),
        _select(
            "supply",
            "Supply",
            {supply: labels.SUPPLY_LABELS[supply] for supply in SUPPLIES},
            hint="A curve fitted to the paper's results, not real deliveries.",
            hints={"immediate": "Enough for everyone from the first week."},
        ),
        controls.text(
            "weekly_doses",
            "Or your own doses each week",
            None,
            placeholder="2000000, 4000000, 6000000",
            hint="Replaces the supply above. Type them, or paste a column. The last number repeats to week 52.",
        ),
        *_upload("weekly_doses", "Supply file", "Columns: week and doses."),
    ]


def _coverage() -> list[Component]:
    percentage: dict[str, Any] = {"scale": 100, "unit": "%"}
    return [
        _number(
            "coverage",
            "Adults who want the vaccine",
            0,
            1,
            placeholder="By age",
            hint="Left empty: 35% at 18–49, 47% at 50–64 and 68% at 65+.",
            **percentage,
        ),
        *(
            _number(f"coverage_by_age.{band}", f"Ages {band}", 0, 1, placeholder="As above", **percentage)
            for band in ADULT_BANDS
        ),
    ]


def _epidemic() -> list[Component]:
    return [
        _select(
            "incidence",
            "Incidence",
            labels.INCIDENCE_LABELS,
            hint="The paper's scenarios, from forecasts made in 2020.",
        ),
        _number("undetected_ratio", "Undetected infections per case", 0, scenario.MAX_UNDETECTED_RATIO),
        _select(
            "tree",
            "Care tree",
            {tree: label + " (illustrative)" * (tree != "base") for tree, label in labels.TREE_LABELS.items()},
            hint="The chances that a case needs each level of care, and dies there.",
        ),
        controls.folded(
            "Your own death targets",
            html.P("Deaths in a year with no vaccine. Attack rates are calibrated to them.", className="hint"),
            *_by_age("death_targets", "Deaths", "No target"),
            *_upload("death_targets", "File of death targets", "Columns: age group and deaths."),
        ),
    ]


def _costs() -> list[Component]:
    return [
        _select("payer", "Who pays for treatment", labels.PAYER_LABELS),
        controls.slider(
            "discount_rate",
            "Discount rate",
            DEFAULTS.discount_rate,
            0,
            scenario.MAX_DISCOUNT_RATE,
            0.005,
            scale=100,
            unit="%",
            hint="How much less a QALY counts for each year that it lies ahead.",
        ),
        _number("administration_cost", "Giving a dose", 0, scenario.MAX_PRICE, unit="$"),
        *(
            _number(f"costs.{item}", label, 0, scenario.MAX_DOLLARS, unit="$", placeholder="Payer's")
            for item, label in labels.COST_LABELS.items()
        ),
    ]


def _population() -> list[Component]:
    return [
        _number(
            "people",
            "People in all",
            1,
            scenario.MAX_PEOPLE,
            placeholder="Default",
            hint="Spread over the ages as in the US, except where you give a number below.",
        ),
        *_by_age("population", "Aged", "Default"),
        *_upload("population", "Population file", "Columns: age group and population, in any age bands."),
    ]


def _by_age(field: str, noun: str, placeholder: str) -> list[Component]:
    return [
        _number(f"{field}.{ages}", f"{noun} {ages}", 0, scenario.MAX_PEOPLE, placeholder=placeholder)
        for ages in ENTRIES[field]
    ]


def upload_id(field: str) -> str:
    return f"{field.replace('_', '-')}-file"


def _upload(field: str, label: str, hint: str) -> list[Component]:
    return [file_upload(upload_id(field), label, hint), html.Div(id=f"{upload_id(field)}-read", role="status")]


def entry_values(field: str, entries: Mapping[str, object]) -> dict[str, object]:
    """The link's values that replace all of a field's entries."""
    return {field: None} | {f"{field}.{ages}": entries.get(ages) for ages in ENTRIES[field]}


def offer_file(field: Kind, files: list[Any] | None) -> list[Component]:
    """What was read from a file, and a button that puts its numbers into the link. The file itself is not kept."""
    reader = Reader()
    try:
        chosen = uploaded_files(files)
        if not chosen:
            return []
        name = next(iter(chosen))
        found = read_tables([corrected(InputFile(field, name, chosen[name]), chosen.corrections)], reader)[field]
        DEFAULTS.replace(**{field: found.values})
    except InputError as error:
        return upload_problems(error, upload_id(field), reader.readings)
    by_age = field in ENTRIES
    total = sum(found.values.values() if by_age else found.values)
    button = controls.change(
        "Use these numbers", entry_values(field, found.values) if by_age else {field: found.values}
    )
    notes = parts.notices([f"{name} adds up to {total:,.0f}.", *found.notes])
    return [notes, reading_controls(reader.readings, upload_id(field)), html.P(button)]
