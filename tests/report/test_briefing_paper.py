"""How a briefing is set: what fits where, which letters are printed, and what a screen reader finds."""

import io
import os
from collections import Counter
from itertools import pairwise

import numpy as np
import pytest
from PIL import Image
from pypdf import PdfReader

from tests.support import briefings, paper
from tests.support.briefings import page_texts
from vaxdash import Scenario, impact
from vaxdash.economics import EconomicScenario
from vaxdash.report import Briefing, briefing
from vaxdash.report.content import Point, Section, in_pairs
from vaxdash.report.paper.fonts import families_for
from vaxdash.report.paper.pages import print_pages
from vaxdash.report.repeat import Repeat
from vaxdash.views.base import TextTable, axis, label_axis
from vaxdash.views.prioritization.labels import level_label

CASES = {
    "Texas": lambda: briefing(Scenario(jurisdiction="us-tx", strategy="age_county", draws=200)),
    "one region": lambda: briefing(Scenario(jurisdiction="us-dc")),
    "ages only": lambda: briefing(Scenario(jurisdiction=briefings.age_only())),
    "awkward names": lambda: briefing(Scenario(jurisdiction=briefings.awkward())),
    "no vaccine": lambda: briefing(Scenario(quota=0)),
    "every option": lambda: briefing(briefings.EVERY_OPTION),
    "value": lambda: briefing(EconomicScenario(strategy="risk", supply="low", price=120, draws=100)),
    "value of nothing": lambda: briefing(EconomicScenario(coverage=0, draws=100)),
    "impact": lambda: briefing(impact.ImpactScenario()),
    "impact without weeks": lambda: briefing(
        impact.ImpactScenario(model="alternative", variant="delta_ve", clip=False)
    ),
}
NAMES = {
    "北京市": "CJK",
    "서울특별시": "CJK",
    "กรุงเทพมหานคร": "Thai",
    "شمال سيناء": "Arabic",
    "महाराष्ट्र": "Devanagari",
    "চট্টগ্রাম": "Bengali",
    "தமிழ்நாடு": "Tamil",
    "ગુજરાત": "Gujarati",
    "ಕರ್ನಾಟಕ": "Kannada",
    "കേരളം": "Malayalam",
    "አዲስ አበባ": "Ethiopic",
}
TYPED = ["=2+2", "#panic() $x^2$ *a* _b_ `c` <d> @e", 'it\'s "so" -- a...b ~ // c \\n', "<b>R&amp;D</b> 100%{y} office"]


def tags(element):
    element = element.get_object()
    if isinstance(element, list):
        return [tag for child in element for tag in tags(child)]
    return [element, *tags(element["/K"])] if isinstance(element, dict) and "/K" in element else []


@pytest.mark.parametrize("case", CASES)
def test_the_message_fits_one_page_no_page_is_half_empty_and_no_text_covers_other_text(case):
    content = CASES[case]().content
    pdf, images = print_pages(content)
    last_point = [block for block in content.front if isinstance(block, Point)][-1]
    assert last_point.texts[-1][-30:] in page_texts(pdf)[0]
    assert min(map(paper.fullness, images)) > 0.5
    assert paper.misplaced_text(pdf) == []


def test_page_one_holds_a_long_answer_with_a_chart_and_a_heatmap():
    answer = (
        "Health workers, nursing home residents and assisted living residents first, then by age from the oldest, with "
        "the five counties at highest risk a band ahead. Vaccine for 5.0 million people reaches age 70 and prevents "
        "about 61% of deaths, but if it stops transmission and R is near 1.2, start with those who have most contacts."
    )
    sure = Point("How sure", ["The same plan is best in nine draws of ten. " * 5 + "That is all."])
    front = [paper.gallery()[0], paper.heatmap(rows=14), sure, sure]
    later = [Section("The rest", [paper.heatmap(rows=41)])]
    pdf, _ = print_pages(paper.content(*front, answer=answer, warnings=["A caution. " * 20], sections=later))
    first, second = page_texts(pdf)
    assert (answer in first, "Place 13" in first, first.count("That is all.")) == (True, True, 2)
    assert "The rest" in second
    assert paper.misplaced_text(pdf) == []


def test_every_form_of_chart_is_printed_in_its_colours_and_described_for_a_screen_reader():
    table = TextTable("table", "Caption", ["Place", "People"], [["North", "5"]])
    pdf, images = print_pages(paper.content(*in_pairs(paper.gallery()), sections=[Section("Tables", [table])]))
    root = PdfReader(io.BytesIO(pdf)).root_object
    found = tags(root["/StructTreeRoot"]["/K"])
    counts = Counter(tag["/S"] for tag in found)
    descriptions = [tag["/Alt"] for tag in found if tag["/S"] == "/Figure"]

    assert (root["/Lang"], root["/MarkInfo"]["/Marked"].value) == ("en", True)
    assert b"pdfuaid:part" in root["/Metadata"].get_data()
    assert [counts[name] for name in ("/H1", "/H2", "/Figure", "/Table", "/TH", "/TD")] == [1, 1, 6, 1, 2, 2]
    assert "Direct. Oldest first: 60%; Most contacts first: 30%; Lottery: 2%." in descriptions[0]
    assert descriptions[-1].startswith("Heatmap: A finding. It shows Supply against R.")
    pixels = np.array(Image.open(io.BytesIO(images[0])).convert("RGB"))
    sky, orange = ((pixels == colour).all(axis=2).sum() for colour in ((0x56, 0xB4, 0xE9), (0xE6, 0x9F, 0x00)))
    assert sky > 2 * orange > 40_000
    assert paper.misplaced_text(pdf) == []


def test_a_long_table_or_heatmap_loses_no_row_and_repeats_its_header():
    table = TextTable("long", "Caption", ["Town", "People"], [[f"Town {row}", "7"] for row in range(70)])
    pages = page_texts(print_pages(paper.content(sections=[Section("Long", [table, paper.heatmap(rows=60)])]))[0])
    for word, rows, header in (("Town", 70, "People"), ("Place", 60, "80-89")):
        words = " ".join(pages).split()
        numbers = [after for before, after in pairwise(words) if before == word and after.isdigit()]
        holding = [page for page in pages if any(f"{word} {row} " in page for row in range(rows))]
        assert numbers == [str(row) for row in range(rows)]
        assert len(holding) > 1
        assert all(header in page for page in holding)


@pytest.fixture
def noto_fonts():
    families = families_for("".join(NAMES), with_installed=True)[0]
    if not {"Noto Sans Arabic", "Noto Sans CJK SC"} <= set(families) and os.environ.get("CI") != "true":
        pytest.skip("needs the Noto fonts that docs/briefings.md lists")


def test_our_own_signs_and_european_names_need_no_font_of_the_computers():
    assert families_for("−–×≥≤≈◇→“”· São Tomé, Việt Nam, Ελλάδα, Україна", with_installed=False)[1] == set()


def test_with_no_font_for_a_script_the_briefing_says_what_to_install(monkeypatch):
    monkeypatch.setattr("vaxdash.report.paper.lettering.families_for", lambda text, _: families_for(text, False))
    (page,) = page_texts(print_pages(paper.content("In 北 and ก."))[0])
    assert "In [U+5317] and [U+0E01]." in page
    assert "Noto fonts for Han and Thai (on Debian or Ubuntu: fonts-noto-cjk and fonts-noto-core)" in page.replace(
        "- ", "-"
    )


def test_names_in_any_script_are_printed_in_the_computers_noto_fonts_and_as_typed(noto_fonts):
    names = [*NAMES, *TYPED, "W" * 150, "Clinic 💉"]
    chart = paper.chart([paper.bars([1] * len(names))], axis(), label_axis(names))
    table = TextTable("names", "Caption", ["Name"], [[name] for name in names])
    pdf, images = print_pages(paper.content(" · ".join(names), chart, table, names=names))

    fonts = [page["/Resources"]["/Font"].values() for page in PdfReader(io.BytesIO(pdf)).pages]
    embedded = " ".join(font.get_object().get("/BaseFont", "") for page in fonts for font in page)
    assert [script for script in NAMES.values() if f"NotoSans{script}" not in embedded] == []
    text = " ".join(page_texts(pdf))
    assert [text.count(name) for name in ("北京市", *TYPED)] == [3] * 5
    assert paper.fullness(images[0]) > 0.5
    assert [fault for fault in paper.misplaced_text(pdf) if fault.isascii()] == []


@pytest.mark.parametrize(("names", "order"), [([], "בא7Z"), (["אב 7"], "7באZ")])
def test_a_name_runs_right_to_left_with_its_own_digits_and_no_others(names, order, noto_fonts):
    pdf, _ = print_pages(paper.content("אב 7 Z", names=names, figures=[]))
    assert paper.left_to_right(pdf, "אב7Z") == order


def test_a_letter_that_no_font_has_is_printed_as_its_code_with_a_warning():
    made = Briefing(
        paper.content("In\tNorth\ufeff\u202e\U0010fffd."), {}, "{}", Repeat("http://localhost/", ["vaxdash"])
    )
    (page,) = page_texts(made.files["briefing.pdf"])
    assert "In North[U+10FFFD]." in page
    assert all("no font for them" in text for text in (page, made.warnings[0], made.files["README.txt"].decode()))


def test_a_level_is_reworded_only_if_it_is_a_code_name():
    assert [level_label("race_ethnicity", name) for name in TYPED] == TYPED
    assert level_label("group", "bus_driver") == "Bus driver"
    assert level_label("condition_detail", "diabetes+heart_disease") == "Diabetes + heart disease"
