"""Rows such as `Gender, Female`, which give one factor each and are totals over the others."""

import numpy as np

from vaxdash.errors import InputError
from vaxdash.intake.columns.choosing import require
from vaxdash.intake.columns.names import HEADERS
from vaxdash.intake.kinds import FACTOR_ROLES, Role
from vaxdash.intake.source import Source
from vaxdash.tables.age_bands import age_band
from vaxdash.tables.headers import is_total, matching
from vaxdash.tables.languages import means, without
from vaxdash.tables.table import some

_MOST_CATEGORIES = 40


def factor_named(text: str) -> Role | None:
    """The factor that a label such as `Age group` or `Geschlecht` names."""
    for role in FACTOR_ROLES:
        if matching([text], HEADERS[role]) or means(text, role) or means(without(text, "years", "counted"), role):
            return role
    return None


def find_categories(source: Source) -> None:
    """A column that names factors, and the one that gives their levels."""
    if source.wants("category"):
        called = matching(source.free(), HEADERS["category"])
        for header in source.free() if {"age", "sex"}.isdisjoint(source.roles) else called:
            column = source.contents(header)
            named = set(map(factor_named, column.labels)) - {None} if column.distinct < _MOST_CATEGORIES else set()
            if named and (header in called or len(named) > 1 or _levels_of_ages(source, header)):
                source.assign("category", header)
                break
    if "category" in source.roles and source.wants("level"):
        category, headers = source.roles["category"], source.table.headers
        following = [header for header in headers[headers.index(category) + 1 :][:1] if header in source.free()]
        for header in (matching(source.free(), HEADERS["level"]) or _levels_of_ages(source, category) or following)[:1]:
            source.assign("level", header)


def from_long(source: Source) -> None:
    if "category" not in source.roles:
        return
    require(source, "level")
    factors = {category: factor_named(category) for category in source["category"].values}
    if others := [category for category, role in factors.items() if role is None and not is_total(category)]:
        source.note("measured", f"rows for {some(others)} are left out, as the model has no such factor.")
    if source["category"].where(others.__contains__).all():
        raise InputError(f"{source.name}: no rows by region, age, sex or race are left. Choose other rows.", "keep")
    source.leave_out(source["category"].where(others.__contains__), f"Breakdowns by {some(others, 3)}")
    totals = source["category"].where(is_total) | source["level"].where(is_total)
    category, level = source["category"], source["level"]
    for role in dict.fromkeys(factors[text] for text in category.values):
        if role is not None and role not in source.roles:
            mine = category.spread([factors[text] == role for text in category.values], bool) & ~totals
            source.derive(role, level.recoded([*level.values, "Total"], np.where(mine, level.codes, len(level.values))))
    if totals.any():  # Each breakdown may repeat the total.
        first = category.codes == category.codes[totals.argmax()]
        source.leave_out(totals & ~first, "Totals of other rows")


def _levels_of_ages(source: Source, category: str) -> list[str]:
    """The columns that hold age bands wherever this one says that the row is about age."""
    rows = source.table[category].where(lambda text: factor_named(text) == "age")
    if not rows.any():
        return []
    ages = source.table.take(rows)
    others = [header for header in source.free() if header != category and source.contents(header).bands]
    return [header for header in others if sum(map(bool, map(age_band, ages[header].values[:20]))) > 1]
