import csv
import io
from datetime import date, datetime

import numpy as np
import openpyxl
import pandas as pd
import pytest

from vaxdash.tables.age_bands import parse_age_bands
from vaxdash.tables.read import read_table
from vaxdash.tables.write import csv_text, safe_file_name, spreadsheet_csv, workbook

NAMES = ["=1+1", "+SUM(A1)", "-2+3", "@me", "Doña Ana"]
FRAME = pd.DataFrame(
    {"age": ["0-4", "5-9", "10-19", "20-79", "80+"], "region": NAMES, "gain": [-1.5, 1 / 3, 0, 2, np.nan]}
)


def cells(text):
    return list(csv.reader(io.StringIO(text)))


def test_csv_for_scripts_is_unrounded_and_changes_only_formulas():
    rows = cells(csv_text(FRAME))
    assert rows[:3] == [["age", "region", "gain"], ["0-4", "'=1+1", "-1.5"], ["5-9", "'+SUM(A1)", repr(1 / 3)]]
    assert [row[1] for row in rows[3:]] == ["'-2+3", "'@me", "Doña Ana"]


def test_headers_categories_and_line_breaks_cannot_carry_a_formula():
    frame = pd.DataFrame({"=h": pd.Categorical(["=x", "a\r=y", "-5"])})
    assert cells(csv_text(frame)) == [["'=h"], ["'=x"], ["a\n=y"], ["-5"]]


def test_csv_for_excel_keeps_accents_and_keeps_age_bands_from_becoming_dates():
    content = spreadsheet_csv(FRAME)
    assert content.startswith(b"\xef\xbb\xbf")
    assert [row[0] for row in cells(content.decode("utf-8-sig"))] == ["age", "0–4", "5–9", "10–19", "20–79", "80+"]


@pytest.mark.parametrize("write", [spreadsheet_csv, lambda frame: workbook({"Result": frame})])
def test_our_reader_gets_back_what_we_export(write):
    table = read_table(write(FRAME), "export")
    assert table["region"].values == NAMES
    assert [band.label for band in parse_age_bands(table["age"]).values()] == list(FRAME["age"])


def test_a_workbook_holds_text_as_text_and_numbers_as_numbers():
    frame = FRAME.assign(day=date(2020, 2, 5), ratio=np.inf, link="http://example.org")
    sheet = openpyxl.load_workbook(io.BytesIO(workbook({"Result": frame})))["Result"]
    assert [cell.value for cell in sheet[2]] == ["0-4", "=1+1", -1.5, datetime(2020, 2, 5), "inf", "http://example.org"]
    assert {cell.data_type for cell in (*sheet["A"], *sheet["B"])} == {"s"}
    assert sheet["C6"].value is None
    assert sheet["F2"].hyperlink is None


def test_sheet_titles_are_made_acceptable_and_distinct():
    content = workbook(dict.fromkeys(["a/b", "A:B", "x" * 40, ""], FRAME))
    assert openpyxl.load_workbook(io.BytesIO(content)).sheetnames == ["a b", "A B (2)", "x" * 31, "Sheet"]


def test_file_names_are_plain():
    assert safe_file_name('../Île "Verte"\r\n') == "ile-verte"
    assert safe_file_name("東京") == "vaxdash"


@pytest.mark.parametrize(
    "text", ["https://health.example/?tiers=" + "0123456789" * 7_000, "😀" * 20_000], ids=["link", "wide"]
)
def test_text_too_long_for_a_cell_goes_on_in_the_next_columns(text):
    book = workbook({"about": pd.DataFrame({"text": ["short", text], "after": [1, 2]})})
    header, short, long = openpyxl.load_workbook(io.BytesIO(book)).active.values

    assert (header[:2], header[-1]) == (("text", "text (continued)"), "after")
    assert (short[:2], short[-1]) == (("short", None), 1)
    assert "".join(long[:-1]) == text
    assert max(len(piece.encode("utf-16-le")) // 2 for piece in long[:-1]) <= 32_767
