"""Reading vaccinations, and the effectiveness of a department's own products."""

import re
from collections.abc import Mapping

import numpy as np

from vaxdash.arrays import Floats
from vaxdash.errors import InputError
from vaxdash.impact.defaults import MAX_PRODUCTS, MAX_WEEKS
from vaxdash.impact.primary import NORMAL_95
from vaxdash.impact.products import MRNA, Product, UncertainShare, known_products
from vaxdash.intake.columns.names import HEADERS
from vaxdash.intake.impact.weekly_tables import DatedRows, WeekGrid
from vaxdash.intake.kinds import Role
from vaxdash.tables.headers import find_columns, is_total
from vaxdash.tables.languages import key, words
from vaxdash.tables.numbers import parse_numbers
from vaxdash.tables.table import CellTable, Column, some

PRODUCT_COLUMNS = {
    "product": HEADERS["product"],
    "effectiveness": ("efficacy", "ve"),
    "against": ("outcome",),
    "from_week": ("week", "weeks since first dose"),
    "low": ("lower",),
    "high": ("upper",),
    "completion": ("completion rate",),
}
MAX_STAGES = 24

_NOT_COUNTS = frozenset(
    ("cumulative", "cum", "pct", "percent", "percentage", "rate", "per", "share", "coverage", "date")
)
_FILLERS = frozenset(("new", "total", "all", "administered", "given", "number", "of", "n", "count", "weekly", "daily"))
_OTHER_NAMES = {
    **dict.fromkeys(("pfizerbiontech", "biontech", "comirnaty", "bnt162b2"), "pfizer"),
    **dict.fromkeys(("spikevax", "mrna1273"), "moderna"),
    **dict.fromkeys(("jj", "jandj", "johnsonjohnson", "johnsonandjohnson", "ad26cov2s"), "janssen"),
}
_AGAINST = {
    **dict.fromkeys(("", "case", "cases", "infection", "infections"), "case"),
    **dict.fromkeys(("delta", "newstrain", "variant"), "delta"),
    **dict.fromkeys(("hospitalization", "hospitalizations", "hospitalisation", "hospitalisations"), "hosp"),
    **dict.fromkeys(("death", "deaths"), "death"),
}


def product_key(name: str) -> str:
    return _OTHER_NAMES.get(key(name), key(name))


def dose_columns(table: CellTable, roles: Mapping[Role, str], stated: Mapping[str, Role]) -> dict[str, str]:
    """The product of each column like `first_doses_pfizer`, by header. A column of all first doses has none.

    Where several columns are stated to be first doses, each is a product's, whatever its header.
    """
    chosen = [header for header, role in stated.items() if role == "first_doses"]
    columns = {}
    for header in (header for header in table.headers if stated.get(header, "first_doses") == "first_doses"):
        rest, found = re.subn(r"(first|1st) ?doses?|dose ?1\b|newly vaccinated", " ", words(header))
        if (found and not _NOT_COUNTS.intersection(rest.split())) or (header in chosen and len(chosen) > 1):
            columns[header] = product_key(" ".join(word for word in rest.split() if word not in _FILLERS))
    total = roles.get("first_doses")
    return columns if total is None or len(chosen) > 1 else columns | {total: ""}


def read_doses(rows: DatedRows, grid: WeekGrid, own: Mapping[str, Product], notes: list[str]) -> dict[str, Floats]:
    """By product. A group has no doses before its first row, and NaN after its last."""
    table, by_row = rows.table, {}
    columns, long = (
        dose_columns(table, rows.source.roles, rows.source.corrections.columns),
        rows.source.roles.get("product"),
    )
    if not columns:
        raise InputError(f'{table.source} has no column "first_doses". Say which columns hold them.')
    if len(set(columns.values())) < len(columns):
        raise InputError(f"{table.source}: two of {some(list(columns))} are the same product. Say which is not used.")
    for header, product in sorted(columns.items(), key=lambda column: not column[1]):
        counts = rows.counts(header, notes)
        if product:
            by_row[product] = counts
        elif by_row:
            problem = (
                "is not the sum of the products' columns. Say which columns are first doses, and which are not used."
            )
            table[header].refuse(~np.isclose(counts, sum(by_row.values()), rtol=0.01, atol=10), problem)
        elif long:
            keys = table[long].spread([product_key(text) for text in table[long].values])
            table[long].refuse(keys == "", "needs a product. Fill it in.")
            names = [product_key(text) for text in table[long].values if not is_total(text)]
            by_row = {name: counts * (keys == name) for name in names[: MAX_PRODUCTS + 1]} or {MRNA: counts}
        else:
            only = next(iter(own)) if len(own) == 1 else MRNA
            notes.append(
                f"{table.source} names no product, so the alternative model takes every dose to be "
                f"{own[only].label if only in own else 'an mRNA vaccine'}."
            )
            by_row[only] = counts
    if len(by_row) > MAX_PRODUCTS:
        raise InputError(f"{table.source} has more than {MAX_PRODUCTS} products. Combine the rare ones.")
    if unused := [own[name].label for name in own if name not in by_row and MRNA not in by_row]:
        notes.append(f"{table.source} has no doses of {some(unused)}, so that effectiveness is not used.")
    present = rows.present(grid)
    begun, continuing = present.cumsum(axis=1) > 0, present[:, ::-1].cumsum(axis=1)[:, ::-1] > 0
    rows.refuse_gaps(grid, begun & continuing & ~present)
    groups, weeks = rows.cells(grid)
    if (groups < 0).any():
        notes.append(f"Rows of {table.source} at ages for which there are no case counts are left out.")
    if any(counts[weeks < 0].any() for counts in by_row.values()):
        notes.append(f"Doses given before the first week of cases are counted in that week, {grid.first_week}.")
    last_week = np.arange(grid.weeks) <= weeks.max()
    stopped = np.where(begun & ~(last_week if rows.source.corrections.blanks == "zero" else continuing), np.nan, 0)
    return {name: rows.summed(grid, counts, keep_earlier=True) + stopped for name, counts in by_row.items()}


def read_products(table: CellTable) -> dict[str, Product]:
    """A row is one stage of one product. Its interval sets the variance of a beta distribution around its value."""
    headers = find_columns(table, PRODUCT_COLUMNS, ["product", "effectiveness"])
    names, values = table[headers["product"]], table[headers["effectiveness"]]

    def optional(name: str) -> Floats:
        return shares(table[headers[name]], allow_empty=True) if name in headers else np.full(len(table), np.nan)

    mean, low, high, completion = shares(values), optional("low"), optional("high"), optional("completion")
    values.refuse(np.isnan(low) != np.isnan(high), "has only one bound. Give both low and high, or neither.")
    values.refuse((mean < low) | (mean > high), "is not between its low and high. Correct them.")
    variance = np.nan_to_num(((high - low) / (2 * NORMAL_95)) ** 2)
    values.refuse((variance > 0) & (variance >= mean * (1 - mean)), "is too near 0 or 1 for its interval. Narrow it.")
    weeks = np.zeros(len(table))
    if "from_week" in headers:
        weeks = parse_numbers(table[headers["from_week"]])
        table[headers["from_week"]].refuse((weeks % 1 > 0) | (weeks > MAX_WEEKS), "is not a whole number of weeks.")
    kinds = np.full(len(table), "case")
    if "against" in headers:
        kinds = table[headers["against"]].spread(table[headers["against"]].parse(_against))
    keys = names.spread([product_key(text) for text in names.values])
    names.refuse(keys == "", "needs a product's name. Fill it in.")
    if len(set(keys)) > MAX_PRODUCTS or len(table) > MAX_PRODUCTS * MAX_STAGES:
        raise InputError(f"{table.source} is too long. Give at most {MAX_PRODUCTS} products of {MAX_STAGES} rows.")

    products = {}
    for name in dict.fromkeys(keys):
        rows = sorted(np.flatnonzero(keys == name).tolist(), key=lambda row: weeks[row])
        stages: dict[str, dict[int, UncertainShare]] = {}
        for row in rows:
            if int(weeks[row]) in stages.setdefault(str(kinds[row]), {}):
                raise InputError(names.about_row(row, "has two rows for the same outcome and week. Remove one."))
            size = mean[row] * (1 - mean[row]) / variance[row] - 1 if variance[row] else None
            stages[str(kinds[row])][int(weeks[row])] = UncertainShare(float(mean[row]), size)
        if "case" not in stages:
            raise InputError(names.about_row(rows[0], "has no effectiveness against cases. Add a row for it."))
        given = np.unique(completion[rows][~np.isnan(completion[rows])])
        if len(given) > 1:
            raise InputError(names.about_row(rows[0], "has more than one completion rate. Give one."))
        usual = known_products()[name].completion if name in known_products() else 1.0
        label = names.texts()[rows[0]][:40]
        products[name] = Product(label, f"own {name}", float(given[0]) if len(given) else usual, stages)
    return products


def shares(column: Column, allow_empty: bool = False) -> Floats:
    numbers = parse_numbers(column, allow_empty=allow_empty)
    column.refuse(numbers > 1, "is more than 1. Write a share like 0.85 or 85%.")
    return numbers


def _against(text: str) -> str:
    if key(text) not in _AGAINST:
        raise ValueError("is not an outcome. Write cases, delta, hospitalizations or deaths.")
    return _AGAINST[key(text)]
