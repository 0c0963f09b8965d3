import gzip
import io
import zipfile
from contextlib import suppress

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from vaxdash.errors import InputError
from vaxdash.tables import limits
from vaxdash.tables.age_bands import parse_age_bands
from vaxdash.tables.dates import parse_dates
from vaxdash.tables.headers import AGE_HEADERS, find_columns
from vaxdash.tables.numbers import parse_counts, parse_numbers
from vaxdash.tables.read import file_bytes, read_table

CLEAN = "region,age,people\nDoña Ana,0–9,10\nNorth,80+,20\n"
CELLS = {"region": ["Doña Ana", "North"], "age": ["0–9", "80+"], "people": ["10", "20"]}
ROWS = [list(CELLS), *map(list, zip(*CELLS.values(), strict=True))]


def read(content, **options):
    return read_table(content.encode() if isinstance(content, str) else content, "f.csv", CELLS, **options)


def contents(table):
    return {header: list(table[header].texts()) for header in table.headers}


def zipped(**members):
    output = io.BytesIO()
    with zipfile.ZipFile(output, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return output.getvalue()


def book(sheets, change=lambda book: None):
    made, output = openpyxl.Workbook(), io.BytesIO()
    for title, rows in sheets.items():
        sheet = made.create_sheet(title)
        for row in rows:
            sheet.append(row)
    change(made)
    made.save(output)
    return output.getvalue()


SAVED = {
    **{encoding: CLEAN.encode(encoding) for encoding in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252")},
    "half UTF-8 and half Windows": CLEAN.encode().replace("–".encode(), b"\x96"),
    "gzip": gzip.compress(CLEAN.encode()),
    "zip": zipped(table=CLEAN),
    "semicolons": CLEAN.replace(",", ";"),
    "tabs": CLEAN.replace(",", "\t"),
    "bars": CLEAN.replace(",", "|"),
    "a declared separator": "sep=;\n" + CLEAN.replace(",", ";"),
    "Windows line ends": CLEAN.replace("\n", "\r\n"),
    "old Mac line ends": CLEAN.replace("\n", "\r"),
    "titles": "Population by age\nPrinted:,5 May 2020\n\n" + CLEAN,
    "a padded title": "People,,\n,,\n" + CLEAN,
    "a title with commas above semicolons": "People, by age, by region, 2020\n" + CLEAN.replace(",", ";"),
    "empty rows": CLEAN.replace("\n", "\n\n,,\n"),
    "a row of units": CLEAN.replace("people\n", "people\n-,(years),persons\n"),
    "footnotes": CLEAN + "\nSource: Health Department, Vital Records, 2020\n* Counts under 11 are hidden\nDraft\n",
    "a footnote as wide as the table": CLEAN + "\nPrepared by Vital Records, North Office, January 2021\n",
    "a footnote with no gap": CLEAN + "Figures are provisional.,,\n",
    "a repeated header": CLEAN.replace("North", "region,age,people\nNorth"),
    "stray spaces": CLEAN.replace(",", " ,\u00a0 "),
    "quoted cells": CLEAN.replace("Doña Ana", '"Doña\nAna"').replace("20", '"20" '),
    "trailing separators": CLEAN.replace("0\n", "0,,\n"),
    "cells guarded from Excel": CLEAN.replace("0–9", '="0–9"').replace("80+", "'80+"),
    "a workbook with a sheet of notes": book({"About": [["Notes on the data"]], "Data": [["Title"], [], *ROWS]}),
}


@pytest.mark.parametrize("form", SAVED)
def test_a_file_as_people_save_it_gives_the_clean_table(form):
    assert contents(read(SAVED[form])) == CELLS


def test_rows_are_numbered_as_a_spreadsheet_shows_them():
    assert list(read("Title\n\n" + CLEAN.replace("North", "\nNorth")).rows) == [4, 6]
    assert list(read(book({"Data": [[], [], *([None, *row] for row in ROWS)]})).rows) == [4, 5]


def test_a_last_row_with_an_empty_count_is_no_footnote():
    assert contents(read("age,people\n0-79,5\n80 and over,\n"))["age"] == ["0-79", "80 and over"]
    assert contents(read("region,people\nNorth,5\nSt. Louis County,\n"))["people"] == ["5", ""]


def test_cells_merged_downwards_are_repeated():
    rows = [list(CELLS), ["North", "0-9", 1], [None, "10+", 2.5]]
    table = read(book({"Data": rows}, lambda made: made["Data"].merge_cells("A2:A3")))
    assert contents(table) == {"region": ["North", "North"], "age": ["0-9", "10+"], "people": ["1", "2.5"]}


def test_several_likely_sheets_need_a_choice():
    content = book({"2019": ROWS, "2020": ROWS[:2]})
    with pytest.raises(InputError, match='Choose one of "2019", "2020"'):
        read(content)
    assert len(read(content, sheet="2020")) == 1


def test_another_code_page_is_asked_for_and_not_guessed():
    content = CLEAN.replace("Doña Ana", "Север").encode("cp1251")
    with pytest.raises(InputError, match=r"row 2: .* name its encoding"):
        read(content)
    assert read(content, encoding="cp1251")["region"].values[0] == "Север"


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "is empty"),
        ("region,age,people\n", "no rows under its header"),
        (CLEAN + "South,80+,1,234\n", "row 4, column 4: the row has more cells"),
        (CLEAN.replace("Doña", '"Doña'), "row 2: a quotation mark"),
        (gzip.compress(CLEAN.encode())[:-9], "damaged"),
        (zipped(one=CLEAN, two=CLEAN), "one table"),
        (b"\xd0\xcf\x11\xe0 locked", "not a workbook"),
        (b"%PDF-1.7 text", "not a table"),
        ("<!DOCTYPE html><html>", "web page"),
    ],
    ids=lambda value: value if isinstance(value, str) and "\n" not in value else "",
)
def test_what_cannot_be_read_is_refused_with_its_cause(content, message):
    with pytest.raises(InputError, match=rf"f\.csv.*{message}"):
        read(content)


def test_headers_match_their_synonyms_and_a_missing_one_is_named():
    table = read("AGE_GROUP,Population (2020)\n0-9,1\n")
    wanted = {"age": AGE_HEADERS, "people": ["population"], "sex": ["gender"]}
    assert find_columns(table, wanted) == {"age": "AGE_GROUP", "people": "Population (2020)"}
    with pytest.raises(InputError, match='has no column "sex"'):
        find_columns(table, wanted, required=["sex"])


def test_the_limits_allow_a_wide_million_row_line_list():
    assert limits.MAX_ROWS > 10**6
    assert limits.MAX_CELLS >= 10**6 * 50
    assert limits.MAX_FILE_BYTES >= 10**6 * 250


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: b"age\n" + b"1\n" * (limits.MAX_ROWS + 1), "3,000,000 rows"),
        (lambda: b"a," * 2000 + b"\n" + b"1," * 2000, "1,000 columns"),
        (lambda: b"age," * 900 + b"\n" + b"1\n" * 200_000, "100,000,000 cells"),
        (lambda: gzip.compress(bytes(10**6)) * 5_000, "unpacks to more than"),
        (lambda: zipped(**{"xl/workbook.xml": bytes(70 * 10**6)}), "unpacks to more than 64 MB"),
        (lambda: book({"Data": ROWS}, lambda made: made["Data"].cell(1_048_576, 16_384, 1)), "more cells"),
    ],
    ids=["rows", "columns", "cells", "gzip bomb", "workbook bomb", "a cell in the far corner"],
)
def test_a_file_beyond_a_limit_is_refused(make, message, monkeypatch):
    monkeypatch.setattr(limits, "MAX_UNPACKED_BYTES", limits.FREELY_UNPACKED_BYTES)
    with pytest.raises(InputError, match=message):
        read(make())


def test_an_oversized_or_missing_file_is_refused_before_it_is_read(tmp_path):
    with (tmp_path / "big.csv").open("wb") as file:
        file.truncate(limits.MAX_FILE_BYTES + 1)
    with pytest.raises(InputError, match="limit of 300 MB"):
        file_bytes(tmp_path / "big.csv")
    with pytest.raises(InputError, match="cannot be read"):
        file_bytes(tmp_path / "absent.csv")


PIECES = [*',;\t\n\r"\0 -+<.%/:#*²٣', "age", "people", "80", "1,234", "Oct", "2020", "1e999", "Total", "\ufeff", "é"]
STARTS = [b"", b"", CLEAN.encode(), b"\x1f\x8b", b"\xff\xfe", b"PK\x03\x04"]
SAVED_BYTES = [content for name, content in SAVED.items() if isinstance(content, bytes) and "workbook" not in name]


@settings(max_examples=400)
@given(
    st.builds(bytes.__add__, st.sampled_from(STARTS), st.binary(max_size=60))
    | st.lists(st.sampled_from(PIECES), min_size=5, max_size=40).map(lambda pieces: "".join(pieces).encode())
    | st.builds(
        lambda data, at, new: data[:at] + new + data[at + 1 :],
        st.sampled_from(SAVED_BYTES),
        st.integers(0, 150),
        st.binary(max_size=2),
    )
)
def test_any_bytes_give_a_table_or_a_clear_error(content):
    with suppress(InputError):
        table = read(content)
        for header in table.headers:
            assert len(table[header].texts()) == len(table) > 0
            for parse in (parse_numbers, parse_counts, parse_dates, parse_age_bands):
                with suppress(InputError):
                    parse(table[header])
