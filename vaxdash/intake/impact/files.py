"""A department's files as `Surveillance`. Each table is recognised by its columns, whatever its file is called."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain

from vaxdash.arrays import Floats
from vaxdash.errors import InputError
from vaxdash.impact.defaults import OUTCOMES, ImpactOutcome
from vaxdash.impact.products import known_products
from vaxdash.impact.stored import SUFFIXES
from vaxdash.impact.surveillance import Surveillance
from vaxdash.intake.columns.choosing import which_column
from vaxdash.intake.columns.counts import possible_counts
from vaxdash.intake.impact import dose_tables, group_tables
from vaxdash.intake.impact.weekly_tables import DatedRows, grid_of
from vaxdash.intake.kinds import Role
from vaxdash.intake.reader import Reader, ReadResult, UnsettledError, record
from vaxdash.intake.reading import InputFile, Reading
from vaxdash.intake.source import Context, Source
from vaxdash.tables.headers import MISSING, matching
from vaxdash.tables.languages import key
from vaxdash.tables.sheet import SheetError
from vaxdash.tables.table import CellTable, some
from vaxdash.tables.unpack import may_be_a_workbook

MAX_SHEETS = 8
_DOSES = "first doses"
_EXPECTED = (
    *("week_start", "week", "day", "draw", "sub_0_18"),
    *(f"first_doses_{product}" for product in ("mrna", *known_products())),
    *chain.from_iterable(
        (name, *others)
        for columns in (
            *(dose_tables.PRODUCT_COLUMNS, group_tables.ELIGIBILITY_COLUMNS),
            *(group_tables.MIX_COLUMNS, group_tables.SUBGROUP_COLUMNS),
        )
        for name, others in columns.items()
    ),
)


@dataclass
class _Table:
    source: Source
    kinds: list[str]
    notes: list[str] = field(default_factory=list)
    dated: DatedRows | None = None
    people: group_tables.PopulationRows | None = None


def impact_reader() -> Reader:
    return Reader(_EXPECTED)


def sheets_apart(files: Iterable[InputFile]) -> list[InputFile]:
    """A workbook with several tables becomes a file for each sheet."""
    apart, reader = [], impact_reader()
    for file in sorted(files, key=lambda file: file.name):
        sheets: Sequence[str] = ()
        try:
            if may_be_a_workbook(file.data) and not file.name.lower().endswith(SUFFIXES):
                reader.table(file)
        except SheetError as choice:
            sheets = () if file.corrections.sheet else choice.sheets
        except InputError:
            pass  # Reading it will say what is wrong.
        if len(sheets) > MAX_SHEETS:
            sheets = ()
        apart += [
            replace(
                file, name=f"{file.name}, sheet {sheet}", corrections=file.corrections.with_changes({"sheet": sheet})
            )
            for sheet in sheets
        ] or [file]
    return apart


def read_surveillance(files: Sequence[InputFile], name: str, reader: Reader | None = None) -> Surveillance:
    notes: list[str] = []
    tables = _sorted_tables(files, notes, reader or impact_reader())
    try:
        return _assembled(tables, name, notes)
    except InputError as error:
        readings = [source.reading for source in {id(table.source): table.source for table in tables.values()}.values()]
        record(next((reading for reading in readings if reading.name in str(error)), readings[0]), error)
        raise UnsettledError(readings) from None


def _assembled(tables: dict[str, _Table], name: str, notes: list[str]) -> Surveillance:
    dated = {kind: table.dated for kind, table in tables.items() if table.dated}
    grid = grid_of(dated["cases"], list(dated.values()), notes)
    counts: dict[ImpactOutcome, Floats] = {}
    for outcome in (outcome for outcome in OUTCOMES if outcome in dated):
        rows = dated[outcome]
        rows.require_complete(grid)
        counts[outcome] = rows.summed(grid, rows.counts(rows.source.roles[outcome], notes))
    own = dose_tables.read_products(tables["effectiveness"].source.table) if "effectiveness" in tables else {}
    data = Surveillance(name, grid.first_week, grid.bands, counts, products={**known_products(), **own})
    if _DOSES in dated:
        data = replace(data, first_doses=dose_tables.read_doses(dated[_DOSES], grid, own, notes))
    if "population" in tables and (people := tables["population"].people):
        population, eligible = people.by_group(grid.bands)
        data = replace(data, population=population, eligible_from=eligible)
    if "mRNA doses" in tables:
        shares = group_tables.read_pfizer_shares(tables["mRNA doses"].source, grid.bands, notes)
        data = replace(data, pfizer_shares=shares)
    if "subgroups" in tables:
        weights = group_tables.read_subgroups(tables["subgroups"].source, grid.bands, notes)
        data = replace(data, subclinical_weights=weights)
    if "draws" in tables:
        data = replace(data, parameter_draws=group_tables.read_draws(tables["draws"].source.table))
    return replace(data, notes=tuple(dict.fromkeys(notes))[:50])


def _sorted_tables(files: Sequence[InputFile], notes: list[str], reader: Reader) -> dict[str, _Table]:
    outcomes = []
    for file in files:
        outcome = reader.read(file, Context(), _interpret)
        if outcome.reading.error and not outcome.reading.columns and ", sheet " in file.name:
            notes.append(f"A sheet is not used. {outcome.reading.error}")
        elif _is_of_no_kind(outcome, reader, file):
            notes.append(
                f"{file.name} is not used: it has no column of cases, hospitalizations, deaths, first_doses, "
                "population or effectiveness. Compare its header with the templates."
            )
        outcomes.append(outcome)
    found = [outcome.result for outcome in outcomes if outcome.result]
    if not any(outcome.reading.error for outcome in outcomes) and not any("cases" in each.kinds for each in found):
        _ask_for_cases(found, [outcome.reading for outcome in outcomes])
    if any(outcome.reading.error for outcome in outcomes):
        raise UnsettledError(outcome.reading for outcome in outcomes)
    tables: dict[str, _Table] = {}
    for table in found:
        for kind in table.kinds:
            if kind in tables:
                both = f"Both {tables[kind].source.name} and {table.source.name}"
                remedy = "Remove one file, or say that its columns of these are not used."
                record(table.source.reading, InputError(f"{both} hold {kind}. {remedy}", "columns"))
                raise UnsettledError(outcome.reading for outcome in outcomes)
            tables[kind] = table
        notes += table.notes
        if table.dated or table.people:
            notes += table.source.reading.sentences()
    return tables


def _interpret(source: Source) -> _Table:
    table = _Table(source, _kinds(source.table, source.roles, source.corrections.columns))
    if _DOSES in table.kinds or set(OUTCOMES) & set(table.kinds):
        doses = (
            dose_tables.dose_columns(source.table, source.roles, source.corrections.columns)
            if _DOSES in table.kinds
            else {}
        )
        outcomes = [source.roles[outcome] for outcome in OUTCOMES if outcome in table.kinds]
        source.named_by_rule = [header for header in doses if source.reading.columns.get(header) == "ignore"]
        source.reading.columns.update(dict.fromkeys(doses, "first_doses"))
        table.dated = DatedRows.read(source, table.notes, outcomes, list(doses))
    elif "population" in table.kinds:
        table.people = group_tables.PopulationRows.read(source, table.notes)
    return table


def _is_of_no_kind(outcome: ReadResult[_Table], reader: Reader, file: InputFile) -> bool:
    """A table that would not be used anyway raises no question."""
    reading = outcome.reading
    if not reading.error:
        return not (outcome.result and outcome.result.kinds)
    roles = {role: header for header, role in reading.columns.items()}
    stated = file.corrections.columns or file.corrections.header_rows
    if not reading.questions or not reading.columns or stated or _kinds(reader.table(file), roles, {}):
        return False
    if any(question.subject in (*OUTCOMES, "people") for question in reading.questions):
        return False
    reading.error, reading.questions, outcome.result = None, [], None
    return True


def _ask_for_cases(tables: list[_Table], readings: list[Reading]) -> None:
    message = f'There is no column "cases" in {some([reading.name for reading in readings]) or "these data"}.'
    for source in (table.source for table in tables if _DOSES not in table.kinds):
        dated = not {"date", "period_start"}.isdisjoint(source.roles)
        if dated and "age" in source.roles and (candidates := possible_counts(source)):
            why = 'there is no column "cases". Say which column holds them, or add one.'
            record(source.reading, which_column(source, "cases", candidates, why=why))
            return
    remedy = "Say which columns hold them, or add a table with the columns week_start (or date), age_group and cases."
    if not readings:
        raise InputError(f"{message} {remedy}")
    record(readings[0], InputError(f"{message} {remedy}", "columns"))


def _kinds(table: CellTable, roles: Mapping[Role, str], stated: Mapping[str, Role]) -> list[str]:
    def has(columns: Mapping[str, tuple[str, ...]], name: str) -> bool:
        return bool(matching(table.headers, [name, *columns[name]]))

    def filled(header: str) -> bool:
        return any(text.lower() not in MISSING for text in table[header].values)

    kinds: list[str] = [
        outcome for outcome in OUTCOMES if outcome in roles and (outcome == "cases" or filled(roles[outcome]))
    ]
    if dose_tables.dose_columns(table, roles, stated):
        kinds.append(_DOSES)
    others = {
        "effectiveness": has(dose_tables.PRODUCT_COLUMNS, "effectiveness"),
        "population": "people" in roles,
        "mRNA doses": has(group_tables.MIX_COLUMNS, "doses_pfizer"),
        "subgroups": has(group_tables.SUBGROUP_COLUMNS, "subclinical_band"),
        "draws": len(group_tables.draw_columns(table)) > 1,
        _DOSES: "vaccinations" in key(table.source),  # So that its missing column is named.
    }
    return kinds or [kind for kind, found in others.items() if found][:1]
