"""The working state of one file on its way to a tidy table."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from vaxdash.intake.accounts import Account
from vaxdash.intake.columns.contents import Contents
from vaxdash.intake.corrections import LEAVE_OUT, Corrections, TableLayout, merged
from vaxdash.intake.kinds import FACTOR_ROLES, KINDS, Role, TableKind
from vaxdash.intake.labels.levels import PopulationLevels
from vaxdash.intake.reading import Reading
from vaxdash.places.place import Note
from vaxdash.tables.numbers import decimal_mark, least_total
from vaxdash.tables.table import CellTable, ChoiceError, Column

MOST_VALUES_OFFERED = 1_500


@dataclass(frozen=True)
class Context:
    """What the other files and the settings tell about this one."""

    levels: PopulationLevels | None = None
    """The population's, once it is read."""
    labels_elsewhere: Callable[[], Sequence[Contents]] = tuple
    """For the population: the columns of the deaths that could be its regions."""
    start: date | None = None
    end: date | None = None


@dataclass
class Source:
    """Each step narrows `table` or adds to `reading`. A column that a step makes has a name that starts with a null."""

    table: CellTable
    corrections: Corrections
    reading: Reading
    context: Context
    roles: dict[Role, str] = field(default_factory=dict)
    """The header that has each role."""
    summed_over: list[str] = field(default_factory=list)
    """Headers that tell rows apart without being a factor."""
    spread_over: list[str] = field(default_factory=list)
    """The file's own columns of counts, where they were joined into one."""
    named_by_rule: list[str] = field(default_factory=list)
    """Headers such as `first_doses_pfizer`, whose form gives their role. A saved reading leaves them to that rule."""
    unit: float = 1
    """What its counts are multiplied by."""
    account: Account = field(default_factory=lambda: Account("people"))
    decided: dict[str, Any] = field(default_factory=dict)
    """What has been proposed for the fields that `corrections` leave unsaid."""

    def __post_init__(self) -> None:
        self._whole = self.table
        self._dropped: list[tuple[str, CellTable]] = []
        self._contents: dict[str, Contents] = {}

    @property
    def name(self) -> str:
        return self.reading.name

    @property
    def kind(self) -> TableKind:
        return KINDS[self.reading.kind]

    @property
    def levels(self) -> PopulationLevels | None:
        return self.context.levels

    def __getitem__(self, role: Role) -> Column:
        return self.table[self.roles[role]]

    def contents(self, header: str) -> Contents:
        if header not in self._contents:
            self._contents[header] = Contents(self.table.peek(header))
        return self._contents[header]

    def numbers_the_rows(self, header: str) -> bool:
        """Whether a column counts up by ones, or did until rows were left out."""
        column = self.contents(header)
        thinned = column.distinct == column.rows < len(self._whole) and header in self._whole.headers
        return column.is_row_number or (thinned and Contents(self._whole.peek(header)).is_row_number)

    def forget_contents(self) -> None:
        self._contents.clear()

    def unused(self) -> list[str]:
        return [header for header, role in self.reading.columns.items() if role == "ignore"]

    def free(self) -> list[str]:
        """The unused columns, but for those that the user says to ignore."""
        return [header for header in self.unused() if header not in self.corrections.columns]

    def said_of_every_row(self) -> list[str]:
        """The values of the unused columns that have only one."""
        return [column.values[0] for column in map(self.contents, self.unused()) if column.distinct == 1]

    def few_valued(self, most: int, kept: NDArray[np.intp]) -> Iterator[Column]:
        """Some rows of each free column that could mark rows to leave out."""
        for header in self.free():
            if header not in self.summed_over and self.contents(header).distinct <= most:
                yield self.table[header].take(kept)

    @property
    def proposing(self) -> bool:
        """Whether anything may be guessed."""
        return not self.corrections.whole

    def wants(self, role: Role) -> bool:
        """Whether a column is to be looked for that has this role."""
        headings: Iterable[Mapping[Any, str]] = self.corrections.headings.values()
        unsettled = role in self.kind.roles and role not in self.roles and role not in self.corrections.absent
        in_headers = any(levels.get(role) for levels in headings)
        return self.proposing and unsettled and not in_headers

    def decide(self, **fields: Any) -> None:
        """Record a guess, as the fields of `Corrections` that state it."""
        self.decided = merged(self.decided, fields)

    def may_have(self, layout: TableLayout) -> bool:
        said = self.corrections.layouts
        return self.proposing if said is None else layout in said

    def decide_on_layout(self, layout: TableLayout) -> None:
        self.decide(layouts=list(dict.fromkeys([*(self.decided.get("layouts") or ()), layout])))

    def stated(self) -> Corrections:
        """The whole reading so far. It names unused columns only where a new one could hold counts."""
        said = self.corrections.with_changes(self.decided)
        columns = {header: role for header, role in self.reading.columns.items() if role != "ignore" or said.headings}
        columns = {header: role for header, role in columns.items() if header not in self.named_by_rule}
        ignored = {header: "ignore" for header, role in self.corrections.columns.items() if role == "ignore"}
        settled = {"columns": columns | ignored, "measure": (), "whole": True, "kind": self.reading.kind}
        return said.model_copy(update=settled)

    def assign(self, role: Role, header: str) -> None:
        if self.reading.columns.get(self.roles.get(role, "")) == role:
            self.reading.columns[self.roles[role]] = "ignore"
        self.roles[role], self.reading.columns[header] = header, role

    def derive(self, role: Role, column: Column) -> None:
        """Give a role to a column that is made from the file's own."""
        self.table = self.table.with_columns({f"\0{role}": column})
        self.roles[role] = f"\0{role}"

    def offer(self, header: str) -> None:
        """Let the page list a column's values to choose rows by."""
        if header not in self.reading.values:
            column = self.table[header]
            rows = np.bincount(column.codes) // max(len(self.spread_over), 1)
            self.reading.values[header] = column.values[:MOST_VALUES_OFFERED]
            self.reading.rows_with[header] = rows[:MOST_VALUES_OFFERED].tolist()

    def note(self, status: Literal["measured", "estimated", "assumed", "warning"], text: str) -> None:
        note = Note(status, f"{self.name}: {text}")
        if note not in self.reading.notes:
            self.reading.notes.append(note)

    def ask(self, questions: Sequence[ChoiceError]) -> None:
        """Stop at these questions, if there are any."""
        if questions:
            self.reading.questions += questions
            raise questions[0]

    def leave_out(self, rows: NDArray[np.bool_], reason: str) -> None:
        """The only way to drop rows from the table, so that the account has them."""
        if rows.any():
            self._dropped.append((reason, self.table.take(rows)))
            self.table = self.table.take(~rows)
            self.forget_contents()

    @property
    def narrowed(self) -> bool:
        """Whether the user left out some levels, so that the file's totals are of more than is read."""
        factors = {self.roles[role] for role in FACTOR_ROLES if role in self.roles}
        left_out = any(LEAVE_OUT in labels.values() for labels in self.corrections.labels.values())
        return left_out or not factors.isdisjoint([*self.summed_over, *self.corrections.drop])

    def open_account(self, of: Literal["people", "deaths"]) -> None:
        """Count the whole file and what has been dropped so far, now that it is known what counts."""
        self.account = Account(of)
        counted = self.roles.get(of)
        mark = self.corrections.decimal or (decimal_mark(self.table[counted]) if counted else ".")

        def total(table: CellTable) -> float:
            if counted is None:
                return len(table)
            headers = [counted] if counted in table.headers else self.spread_over
            return self.unit * sum(least_total(table.peek(header), mark) for header in headers)

        if counted and any("." in text or "," in text for text in self.table[counted].values):
            self.decide(decimal=mark)
        self.account.total = total(self._whole)
        for reason, table in self._dropped:
            self.account.leave_out(reason, total(table))
