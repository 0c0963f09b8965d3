"""The page's answers, without a browser."""

import base64
import json

import pytest
from flask import Flask
from plotly.io.json import to_json_plotly

from tests.support.impact_data import OUTCOMES, as_files, run, tables
from vaxdash import InputError
from vaxdash.intake.impact.example import simulate
from vaxdash.links import parse_query
from vaxdash.views.impact import wording
from vaxdash.web.impact import methods, sources
from vaxdash.web.impact.page import QUESTIONS, respond
from vaxdash.web.settings import Settings
from vaxdash.web.uploads import ChosenFiles


def text_of(children):
    return json.dumps(json.loads(to_json_plotly(children)), ensure_ascii=False)


def ask(query, frames=None, uploads=True):
    """The page's content as JSON, and its problems by field."""
    files = [{"name": name, "data": base64.b64encode(data).decode()} for name, data in as_files(frames or {}).items()]
    server = Flask(__name__)
    server.config["VAXDASH"] = Settings(uploads=uploads)
    with server.test_request_context():
        results = respond(parse_query(query), files)
    return text_of(list(results.children)), results.problems


EXHIBITS = {
    "weeks": "impact-weekly",
    "models": "impact-models",
    "totals": "impact-reduction",
    "sensitivity": "impact-sensitivity",
    "repairs": "impact-repairs",
    "inputs": "impact-calibration",
    "files": "impact-tables",
    "share": "Download the stored result",
}


@pytest.mark.parametrize("view", QUESTIONS)
def test_every_view_is_drawn_for_california(view):
    content, problems = ask(f"view={view}&model=alternative&outcome=deaths")
    assert f'"{EXHIBITS[view]}"' in content
    assert problems == {}


@pytest.mark.parametrize("view", QUESTIONS)
def test_every_view_is_drawn_for_cases_alone_in_two_groups(view):
    cases = tables()[OUTCOMES].iloc[:, :3].query("age_group in ('0-11', '65+')")
    content, _ = ask(f"view={view}&outcome=deaths&draws=100", {"cases.csv": cases})
    assert f'"{EXHIBITS[view]}"' in content
    assert "Needs weekly deaths" in content


def test_observed_curves_come_with_the_counts_and_not_with_a_stored_result():
    assert '"name": "Observed"' in ask("data=example")[0]
    assert '"name": "Observed"' not in ask("data=california")[0]


def test_a_stored_variant_with_repairs_still_has_its_totals():
    content, problems = ask("variant=age_eligibility&intervals=bootstrap")
    assert "907,000" in content and "no weekly figures" in content and not problems


def test_a_value_that_cannot_be_used_falls_back_with_a_message():
    content, problems = ask("data=example&draws=9000&variant=delta_ve&start=soon")
    assert set(problems) == {"draws", "variant", "start"}
    assert "Vaccination prevented" in content


@pytest.mark.parametrize(
    "query", ["data=own&files=0123456789abcdef", "files=0123456789abcdef", "data=own", "data=site", "data=/tmp"]
)
def test_a_link_to_data_that_is_not_here_shows_no_numbers(query):
    assert "cases-averted" not in ask(query)[0]


def test_files_are_refused_when_uploads_are_off():
    with pytest.raises(InputError, match="VAXDASH_UPLOADS=on"):
        ask("", tables(), uploads=False)
    assert "VAXDASH_UPLOADS=on" in ask("data=own", uploads=False)[0]


def test_the_fingerprint_follows_the_contents_only():
    assert sources.fingerprint(ChosenFiles({"a": b"1", "b": b"2"})) == sources.fingerprint(
        ChosenFiles({"x": b"2", "y": b"1"})
    )
    assert sources.fingerprint(ChosenFiles({"a": b"1", "b": b"2"})) != sources.fingerprint(
        ChosenFiles({"a": b"1", "b": b"3"})
    )


def test_the_page_opens_on_the_administrators_folder_and_follows_its_changes(tmp_path, monkeypatch):
    monkeypatch.setenv("VAXDASH_IMPACT_DATA", str(tmp_path))
    monkeypatch.setenv("VAXDASH_IMPACT_NAME", "Exampleshire")
    broken, _ = ask("", uploads=False)
    assert "cannot be read" in broken and str(tmp_path) not in broken
    cases = tables()[OUTCOMES]
    for last, shown in (("2021-10-31", "6 November 2021"), ("2021-06-06", "12 June 2021")):
        cases[cases["week_start"] <= last].to_csv(tmp_path / "cases.csv", index=False)
        assert f"in Exampleshire from 29 November 2020 to {shown}" in ask("", uploads=False)[0]


def test_the_headline_claims_no_effect_that_the_interval_does_not_support():
    assert wording.answer(run(simulate(effect=0), clip=False)).startswith("The model finds no clear effect")


def test_the_methods_page_sets_our_results_beside_the_papers():
    content = text_of(methods.section())
    assert "1,523,473" in content and "paper: 1,523,500" in content
    assert "1,583,350" in content and "impact-parameters" in content


def test_cases_alone_from_another_year_are_told_which_control_takes_the_start():
    cases = tables()[OUTCOMES].iloc[:, :3].query("week_start >= '2021-01-03'")
    assert "“Count from” under “Dates, ages and draws”" in ask("", {"cases.csv": cases})[0]


def test_the_effectiveness_title_covers_the_products_that_wane_most():
    assert "peaks at 93% (Moderna), and is 65% to 91% after 46 weeks" in ask("view=inputs")[0]


def test_repairs_that_leave_the_estimate_alone_are_said_to():
    assert "With all repairs, the estimate stays at 1.52 million cases averted" in ask("view=repairs")[0]
    assert "deaths were averted, against 19,400 without" in ask("view=repairs&outcome=deaths")[0]
