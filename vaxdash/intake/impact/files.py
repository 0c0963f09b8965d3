"""A department's files as `Surveillance`. Each table is recognised by its columns, whatever its file is called."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import chain

import numpy as np

from vaxdash.arrays import Floats
from vaxdash.errors import InputError
from vaxdash.impact.defaults import OUTCOMES, Outcome
from vaxdash.impact.products import known_products
from vaxdash.impact.surveillance import Surveillance
from vaxdash.intake.impact import dose_tables, group_tables
from vaxdash.intake.impact.weekly_tables import DATE_HEADERS, DatedRows, grid_of
from vaxdash.tables.headers import AGE_HEADERS, MISSING, find_columns, matching
from vaxdash.tables.languages import key
from vaxdash.tables.read import SheetError, read_table
from vaxdash.tables.table import TextTable, some

MAX_SHEETS = 8
_WEEKS_TO_SHOW_A_TREND = 12
OUTCOME_COLUMNS: dict[str, tuple[str, ...]] = {
    "cases": ("new cases", "confirmed cases", "case count", "reported cases", "number of cases", "n cases", "casos"),
    "hospitalizations": (
        "hospitalisations",
        "new hospitalizations",
        "admissions",
        "hospital admissions",
        "hospitalized",
    ),
    "deaths": ("new deaths", "death count", "number of deaths", "died", "fatalities", "muertes"),
}
_EXPECTED = (
    *("week_start", "draw", "sub_0_18", *AGE_HEADERS, *DATE_HEADERS, *dose_tables.DOSE_HEADERS),
    *(f"first_doses_{product}" for product in ("mrna", *known_products())),
    *chain.from_iterable(
        (name, *others)
        for columns in (
            *(OUTCOME_COLUMNS, dose_tables.PRODUCT_COLUMNS),
            *(group_tables.POPULATION_COLUMNS, group_tables.MIX_COLUMNS, group_tables.SUBGROUP_COLUMNS),
        )
        for name, others in columns.items()
    ),
)


def read_surveillance(files: Mapping[str, bytes], name: str) -> Surveillance:
    notes: list[str] = []
    tables = _sorted_tables(files, notes)
    if "cases" not in tables:
        raise InputError(
            f'There is no column "cases" in {some(list(files)) or "these data"}. Add a table with the columns '
            "week_start (or date), age_group and cases."
        )
    dated = {kind: DatedRows.read(tables[kind], notes) for kind in OUTCOMES if kind in tables}
    doses = tables.get("first doses")
    dose_rows = None if doses is None else DatedRows.read(doses, notes, dose_tables.product_column(doses))
    grid = grid_of(dated["cases"], [*dated.values(), *filter(None, [dose_rows])], notes)
    counts: dict[Outcome, Floats] = {}
    for outcome, rows in dated.items():
        rows.require_complete(grid)
        counts[outcome] = rows.summed(grid, rows.counts(find_columns(rows.table, OUTCOME_COLUMNS)[outcome], notes))
        if grid.weeks > _WEEKS_TO_SHOW_A_TREND and counts[outcome].any() and (np.diff(counts[outcome]) >= 0).all():
            notes.append(f"The {outcome} never fall from one week to the next. Give new {outcome}, not running totals.")
    own = dose_tables.read_products(tables["effectiveness"]) if "effectiveness" in tables else {}
    data = Surveillance(name, grid.first_week, grid.bands, counts, products={**known_products(), **own})
    if dose_rows is not None:
        data = replace(data, first_doses=dose_tables.read_doses(dose_rows, grid, own, notes))
    if "population" in tables:
        population, eligible = group_tables.read_population(tables["population"], grid.bands, notes)
        data = replace(data, population=population, eligible_from=eligible)
    if "mRNA doses" in tables:
        data = replace(data, pfizer_shares=group_tables.read_pfizer_shares(tables["mRNA doses"], grid.bands, notes))
    if "subgroups" in tables:
        data = replace(data, subclinical_weights=group_tables.read_subgroups(tables["subgroups"], grid.bands, notes))
    if "draws" in tables:
        data = replace(data, parameter_draws=group_tables.read_draws(tables["draws"]))
    return replace(data, notes=tuple(dict.fromkeys(notes))[:50])


def _sorted_tables(files: Mapping[str, bytes], notes: list[str]) -> dict[str, TextTable]:
    tables: dict[str, TextTable] = {}
    for table in _tables(files, notes):
        kinds = _kinds(table)
        if not kinds:
            notes.append(
                f"{table.source} is not used: it has no column of cases, hospitalizations, deaths, first_doses, "
                "population or effectiveness. Compare its header with the templates."
            )
        for kind in kinds:
            if kind in tables:
                raise InputError(f"Both {tables[kind].source} and {table.source} hold {kind}. Keep one, or join them.")
            tables[kind] = table
        notes += [f"{table.source}: {remark}" for remark in table.remarks]
    return tables


def _tables(files: Mapping[str, bytes], notes: list[str]) -> Iterator[TextTable]:
    for name, content in sorted(files.items()):
        try:
            yield read_table(content, name, _EXPECTED)
        except SheetError as choice:
            if len(choice.sheets) > MAX_SHEETS:
                raise InputError(f"{name} has more than {MAX_SHEETS} sheets. Keep only those with data.") from None
            for sheet in choice.sheets:
                try:
                    yield read_table(content, f"{name}, sheet {sheet}", _EXPECTED, sheet)
                except InputError as error:
                    notes.append(f"A sheet is not used. {error}")


def _kinds(table: TextTable) -> list[str]:
    def has(columns: Mapping[str, tuple[str, ...]], name: str) -> bool:
        return bool(matching(table.headers, [name, *columns[name]]))

    kinds = [
        outcome
        for outcome, header in find_columns(table, OUTCOME_COLUMNS).items()
        if outcome == "cases" or any(text.lower() not in MISSING for text in table[header].values)
    ]
    if dose_tables.dose_columns(table):
        kinds.append("first doses")
    others = {
        "effectiveness": has(dose_tables.PRODUCT_COLUMNS, "effectiveness"),
        "population": has(group_tables.POPULATION_COLUMNS, "population"),
        "mRNA doses": has(group_tables.MIX_COLUMNS, "doses_pfizer"),
        "subgroups": has(group_tables.SUBGROUP_COLUMNS, "subclinical_band"),
        "draws": len(group_tables.draw_columns(table)) > 1,
        "first doses": "vaccinations" in key(table.source),  # So that its missing column is named.
    }
    return kinds or [kind for kind, found in others.items() if found][:1]
