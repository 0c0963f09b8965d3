"""How a file is to be read, as one plain value. The page, the flags, a settings file and Python all build these."""

import re
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, field_validator

from vaxdash.intake.kinds import Kind, Role
from vaxdash.tables.cell_edits import cell_position
from vaxdash.tables.date_forms import checked_form

Labelled = Literal["region", "age", "sex", "race_ethnicity", "group", "condition"]
Headed = Literal["region", "age", "sex", "race_ethnicity", "date", "period_start"]
"""What the header of a column of counts can stand for."""
TableLayout = Literal["packed", "halves", "blocks", "census"]
Unit = Literal["ones", "hundreds", "thousands", "ten_thousands", "lakhs", "millions", "crores"]
AgeForm = Literal[
    "years", "months", "weeks", "days", "hours", "lower_limits", "upper_excluded",
    "fives_from_0", "fives_from_1", "tens_from_0", "tens_from_1",
]  # fmt: skip
ResultCheck = Literal["totals", "country"]
RowNumber = Annotated[int, Field(ge=0, le=10**7)]

EVERY_DATE = "*"
"""In `date_forms`: every column that has the role of a date."""
UNKNOWN = "(unknown)"
"""The rows count, and are spread over the known levels."""
TOTAL = "(total)"
"""The rows sum others."""
LEAVE_OUT = "(leave out)"
SPECIAL_LEVELS = (UNKNOWN, TOTAL, LEAVE_OUT)
MOST_EDITS = 1_000


def _checked_address(address: str) -> str:
    cell_position(address.strip().upper())
    return address.strip().upper()


def _without_grouping(number: object) -> object:
    """1,200,000, 1.200.000 and 1 200 000 are one number."""
    grouped = isinstance(number, str) and re.fullmatch(r"\d{1,3}([,. ]\d{3})+", number.strip())
    return re.sub(r"\D", "", grouped[0]) if grouped else number


CellAddress = Annotated[str, AfterValidator(_checked_address)]


class Corrections(BaseModel):
    """A reading, in part or whole.

    What a part leaves unsaid is proposed from the file, or asked. A `whole` reading is applied with no proposal: a
    column that it does not name is not used, and whatever it leaves open is asked.
    """

    model_config = ConfigDict(frozen=True, extra="forbid", coerce_numbers_to_str=True)

    columns: dict[str, Role] = {}
    """A role for each of these headers. Several columns of counts are added up."""
    keep: dict[str, tuple[str, ...]] = {}
    """Only rows with one of these values in each column. Rows that differ only in such a column are added up."""
    labels: dict[Labelled, dict[str, str]] = {}
    """For a factor: the level that each label stands for, or `(unknown)`, `(total)` or `(leave out)`."""
    running_totals: bool | None = None
    line_list: bool | None = None
    """Each row is one death, although a column looks like a count."""
    day_first: bool | None = None
    decimal: Literal[".", ","] | None = None
    blanks: Literal["suppressed", "zero"] | None = None
    """What an empty count of deaths means."""
    undated: Literal["count", "leave_out"] | None = None
    sheet: str | None = None
    encoding: str | None = None
    absent: tuple[Role, ...] = ()
    """Roles that no column has, although one looks as if it might."""
    measure: tuple[str, ...] = ()
    """Which set of columns to use, where they repeat for several years or measures. Several are added up."""
    table: Annotated[int, Field(ge=1)] | None = None
    """Which of the tables that stand one below another, from 1."""
    periods: Literal["weeks", "months"] | None = None
    """What 2021-03 numbers."""
    repeats: Literal["add", "once", "latest"] | None = None
    """Rows of counts with the same levels are added up; are copies, and count once; or revise the earlier ones."""
    unit: Unit | None = None
    """Of the counts. Saying it of a population also accepts an unusual death rate."""
    version: Literal[1] = 1
    whole: bool = False
    kind: Kind | None = None
    """The table that a saved reading is of, by which it finds a file of another name."""
    separator: Literal[",", ";", "\t", "|"] | None = None
    header_rows: tuple[RowNumber, RowNumber] | None = None
    """The first and last, as a spreadsheet numbers them. (0, 0) says that there is no header."""
    data_rows: tuple[RowNumber | None, RowNumber | None] = (None, None)
    """The first and last. By default they run from the header to the table's end, without notes and empty rows."""
    layouts: tuple[TableLayout, ...] | None = None
    """The rearrangements that make it a plain table."""
    carry_down: tuple[str, ...] | None = None
    """The columns whose empty cells take the label above them."""
    replace: dict[str, str] = {}
    """The text to read in place of each of these, in any cell."""
    drop: dict[str, tuple[str, ...]] = {}
    """No rows with one of these values in each column."""
    headings: dict[str, dict[Headed, str]] = {}
    """For a column of counts: the levels that its header stands for."""
    ages: AgeForm | None = None
    """What the numbers in the column of ages are."""
    date_forms: dict[str, Annotated[str, AfterValidator(checked_form)]] = {}
    """By header: how its dates are written, such as `YY/MM/DD`."""
    weeks: Literal["iso", "sunday"] | None = None
    """Numbered weeks run from Monday, or from Sunday as the CDC's do."""
    births: Literal["oldest", "youngest"] | None = None
    """Whether a year of birth of two digits makes someone 101 or 1, where it could be either."""
    first_total: Literal["earlier", "new"] | None = None
    """The first date's running totals are of deaths before the window, or in it."""
    matrix: Literal["rows", "columns", "per_head"] | None = None
    """Which of a square contact matrix hold one person's contacts; or that it holds rates for each person met."""
    accept: tuple[ResultCheck, ...] = ()
    """Checks of the result that it is known to fail."""
    add_sheets: Annotated[tuple[str, ...], Field(max_length=120)] = ()
    """More sheets with the same header, whose rows follow those of `sheet`."""
    quotes: Literal["end_with_line"] | None = None
    """A quotation mark that is never closed ends with its line."""
    cells: Annotated[dict[CellAddress, Annotated[str, Field(max_length=500)]], Field(max_length=MOST_EDITS)] = {}
    """The text to read in each of these cells, which are named as a spreadsheet names them."""
    skip_rows: Annotated[tuple[RowNumber, ...], Field(max_length=MOST_EDITS)] = ()
    """The numbers of rows to leave out."""
    fingerprints: dict[RowNumber, str] = {}
    """By row that `cells` or `skip_rows` touch: a digest of what it held, so that no other is changed in its place."""
    changed_rows: Literal["forget", "apply"] | None = None
    """What becomes of those edits in a file where their rows differ. It is never saved."""
    number_in: dict[str, Literal["first", "second"]] = {}
    """By header: which number to read from cells such as `12 (3.4%)`."""
    total_people: Annotated[int, BeforeValidator(_without_grouping), Field(gt=0, le=10**10)] | None = None
    """A population's numbers are shares of so many people."""

    @field_validator("header_rows", "data_rows")
    @classmethod
    def _in_order(cls, rows: tuple[int | None, int | None] | None) -> tuple[int | None, int | None] | None:
        first, last = rows or (None, None)
        if first is not None and last is not None and (last < first or first == 0 < last):
            raise ValueError("give the first row and then the last, counting from 1.")
        return rows

    def as_json(self) -> dict[str, Any]:
        return {"version": self.version, **self.model_dump(mode="json", exclude_defaults=True)}

    def with_changes(self, changes: dict[str, Any]) -> Self:
        """Tables of values are merged, entry by entry, and anything else is replaced."""
        return self.model_validate(merged(self.model_dump(exclude_defaults=True), changes))


def merged(earlier: Any, later: Any) -> Any:
    if not isinstance(earlier, dict) or not isinstance(later, dict):
        return later
    return earlier | {name: merged(earlier.get(name), value) for name, value in later.items()}
