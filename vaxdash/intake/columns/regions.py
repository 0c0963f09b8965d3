"""Which column holds the regions: by its header, and by how its values agree with the other file."""

import re

from vaxdash.intake.columns.choosing import which_column
from vaxdash.intake.columns.contents import Contents
from vaxdash.intake.columns.names import HEADERS, STATE_HEADERS
from vaxdash.intake.columns.rows import which_rows
from vaxdash.intake.labels.levels import PopulationLevels
from vaxdash.intake.labels.names import place_key
from vaxdash.intake.source import Source
from vaxdash.tables.headers import matching
from vaxdash.tables.languages import key, mentions, spaced

_AGREEING = 0.6
_TELLING_WORDS = re.compile(r"\b(county|region)\b(?!.*\b(fips|code)\b)")
_NOT_A_PLACE = re.compile(r"\b(rate|adjusted|unit|type)s?\b")


def named_regions(source: Source) -> list[str]:
    """Of several kinds of place, the population takes the finest, and other tables the one that matches it."""
    free, levels, contents = source.free(), source.levels, source.contents
    places = [header for name in HEADERS["region"] for header in matching(free, [name])]
    places = [header for header in places if key(header) != "area" or not contents(header).numeric]
    states = [header for name in STATE_HEADERS for header in matching(free, [name])]
    if levels is None:
        if source.reading.kind == "population":
            places = places or [header for header in states if contents(header).distinct > 1]
        return sorted(places, key=lambda header: -contents(header).distinct)[:1]
    if not levels.of("region"):
        return [header for header in places if contents(header).distinct > 1][:1]
    places += [header for header in states if _matched(contents(header), levels) > 0.5]
    return sorted(places, key=lambda header: -_matched(contents(header), levels))[:1]


def find_regions(source: Source) -> None:
    levels, said = source.levels, source.corrections
    if "region" not in source.kind.roles or "region" in said.absent:
        return
    if any("region" in heading for heading in said.headings.values()):
        return
    if "fips" in source.roles and (
        "region" not in source.roles
        or (source.proposing and levels and _score(source, "region", levels) < _score(source, "fips", levels))
    ):
        if source.reading.columns.get(source.roles.get("region", "")) == "region":
            source.reading.columns[source.roles["region"]] = "ignore"
        source.roles["region"] = source.roles["fips"]
    if (
        not source.proposing
        or "region" in said.columns.values()
        or source.roles.get("region", "") == source.roles.get("fips")
    ):
        return
    if source.reading.kind == "population" and key(source.roles.get("region", "")) == "country":
        _ask_which_country(source, source.roles["region"])
    if levels and levels.of("region"):
        _find_the_populations(source, levels)
    elif source.wants("region"):
        _find_its_own(source)


def _find_the_populations(source: Source, levels: PopulationLevels) -> None:
    """A column that agrees with the population beats one that only has the right header."""
    if "region" in source.roles and _score(source, "region", levels) >= _AGREEING:
        return
    columns = [source.contents(header) for header in source.free()]
    agreeing = [column for column in columns if _agrees(column, levels)]
    hinted = [column for column in columns if _hints_at_regions(column)]
    likely = [column for column in agreeing if column in hinted or not column.numeric]
    at_home = [column for column in likely if mentions(column.header, "residence")]
    found = at_home if len(at_home) == 1 else likely
    if found and (len(found) == 1 or _all_alike(source, found, levels)):
        source.assign("region", found[0].header)
    elif agreeing:
        headers = [column.header for column in found or agreeing]
        raise which_column(source, "region", headers, "no column is the region")
    elif "region" not in source.roles and "category" not in source.roles:
        told = [column.header for column in hinted if _TELLING_WORDS.search(spaced(column.header))]
        partly = [column for column in columns if not column.numeric and _matched(column, levels) >= 0.2]
        unsure = [column.header for column in dict.fromkeys([*partly, *hinted]) if _could_be_places(column)]
        if len(told) == 1 and not partly:
            source.assign("region", told[0])
        elif unsure := [header for header in unsure if header not in source.summed_over]:
            raise which_column(source, "region", unsure, "no column is the region")


def _find_its_own(source: Source) -> None:
    columns = [source.contents(header) for header in source.free()]
    told = [column for column in columns if _TELLING_WORDS.search(spaced(column.header)) and _hints_at_regions(column)]
    columns = [column for column in columns if column.header not in source.summed_over and column.distinct > 1]
    hinted = told or [column for column in columns if _hints_at_regions(column) and _could_be_places(column)]
    if source.reading.kind == "population":
        columns = [column for column in columns if column.names and not (column.numeric and column.is_row_number)]
        shared = [column for column in columns if _shared_with_the_deaths(source, column)]
        hinted = told or shared or hinted
    if hinted:
        finest = max(hinted, key=_merit_as_regions)
        source.assign("region", finest.header)


def _merit_as_regions(column: Contents) -> tuple[int, bool, bool, int]:
    """The finest wins, and then names beat codes."""
    worded = not column.mostly(lambda text: re.search(r"\d", text))
    return column.distinct, not column.numeric, worded, len("".join(column.labels))


def _ask_which_country(source: Source, header: str) -> None:
    """Unless the deaths are by country too, they are likely those of just one."""
    if header not in source.summed_over and not _shared_with_the_deaths(source, source.contents(header)):
        problem = "it holds several countries, and the deaths name none. Choose the one that they are of."
        raise which_rows(source, header, problem, all_is="the deaths are of them all, and none is a group of others")


def _shared_with_the_deaths(source: Source, column: Contents) -> bool:
    """Numbers agree by chance, so a column of codes must also have the same header in both files."""
    own = set(map(place_key, source.table[column.header].values))
    return any(
        other.share_of_rows(lambda text: place_key(text) in own) >= _AGREEING
        for other in source.context.labels_elsewhere()
        if not column.numeric or (key(other.header) == key(column.header) and column.even and len(column.labels) > 2)
    )


def _agrees(column: Contents, levels: PopulationLevels) -> bool:
    if column.distinct > 20 * len(levels.of("region")) + 50:
        return False
    return column.share_of_rows(levels.region) >= (0.98 if column.numeric else _AGREEING)


def _all_alike(source: Source, columns: list[Contents], levels: PopulationLevels) -> bool:
    """Whether they put every row in the same region, as a name and its code do."""
    regions = [
        (cells := source.table[column.header]).spread([levels.region(text) for text in cells.values])
        for column in columns
    ]
    return all((other == regions[0]).all() for other in regions[1:])


def _hints_at_regions(column: Contents) -> bool:
    header = column.header
    return mentions(header, "region") and not _NOT_A_PLACE.search(spaced(header)) and not mentions(header, "birth")


def _could_be_places(column: Contents) -> bool:
    outcome = any(mentions(text, "deaths", "died", "survived") for text in column.labels[:20])
    counts = column.numeric and mentions(column.header, "deaths", "people", "cases")
    return column.names and (column.varies or "NA" in column.values) and not outcome and not counts


def _score(source: Source, role: str, levels: PopulationLevels) -> float:
    return _matched(source.contents(source.roles["region" if role == "region" else "fips"]), levels)


def _matched(column: Contents, levels: PopulationLevels) -> float:
    """The share of a column's places that the population has."""
    if column.distinct > 50_000:
        return 0
    return sum(levels.region(text) is not None for text in column.labels) / max(len(column.labels), 1)
