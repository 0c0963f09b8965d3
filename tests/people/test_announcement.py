"""The announcement: its catalogues, its figures, and the ways to get it."""

import io
from datetime import date
from pathlib import Path
from string import Formatter

import pytest
from babel.messages.extract import extract_from_dir
from babel.messages.pofile import read_po
from pypdf import PdfReader
from typer.testing import CliRunner

import vaxdash
from tests.support.small_places import ages_only
from vaxdash import InputError, Scenario
from vaxdash.api import run_chosen
from vaxdash.cli import create_cli
from vaxdash.diseases.profile import profiles
from vaxdash.errors import plain_errors
from vaxdash.languages import FOLDER, LANGUAGES
from vaxdash.prioritization.evaluation import evaluate
from vaxdash.report import briefing
from vaxdash.views import announcement as package
from vaxdash.views.announcement.page import announcement
from vaxdash.web.app import create_app
from vaxdash.web.settings import Settings

ODD_NAME = "#b <i>{x}</i> 100%s"


def placeholders(message):
    return {name for _, name, _, _ in Formatter().parse(message) if name is not None}


def plain(text):
    return " ".join(text.split())


@pytest.mark.parametrize("language", LANGUAGES[1:])
def test_every_message_has_a_translation_with_its_placeholders(language):
    wanted = {found[2] for found in extract_from_dir(Path(package.__file__).parent)}
    wanted |= {profile.name for profile in profiles().values()}
    with (FOLDER / f"{language}.po").open("rb") as file:
        catalogue = read_po(file)
    messages = {message.id: message for message in catalogue if message.id}
    assert messages.keys() == wanted
    for source, message in messages.items():
        forms = message.string if message.pluralizable else [message.string]
        assert all(forms) and not message.fuzzy, source
        assert len(forms) == (catalogue.num_plurals if message.pluralizable else 1), source
        for form in forms:
            assert placeholders(form) == placeholders(source[1] if message.pluralizable else source), form


@pytest.mark.parametrize(
    "language, sentences",
    [
        (
            "en",
            [
                "4 March 2027",
                "1. People aged 60 years and over. That is about 2,000,000 people. There are doses for 50% of them.",
                "prevents about 36% of the deaths",
                "by lottery would prevent 8%",
                "The plan vaccinates 1,000,000 people. It uses 2,000,000 doses. Each person needs 2 doses.",
            ],
        ),
        ("fr", ["4 mars 2027", "environ 2 000 000 de personnes", "environ 36 % des décès", "en éviteraient 8 %"]),
        ("es", ["4 de marzo de 2027", "2.000.000 de personas", "del 36 % de las muertes", "evitarían el 8 %"]),
    ],
)
def test_the_figures_of_a_case_worked_by_hand(language, sentences):
    """The old have 90% of deaths. Half of them at an efficacy of 80% is 36%, and a tenth of everyone is 8%."""
    table = ages_only(["20-59", "60+"], [8e6, 2e6], [100, 900], [40, 10])
    tiers = [{"any_of": [{"age": "60+"}]}]
    settings = {"efficacy": 0.8, "waning_death": 0, "already_infected": 0, "strategy": "tiers", "tiers": tiers}
    result = evaluate(table, Scenario(quota=10**6, language=language, **settings), ["random", "tiers"])
    text = plain(announcement(result, date(2027, 3, 4)).text)
    assert [sentence for sentence in sentences if sentence not in text] == []
    assert ("model-translated, not yet reviewed" in text) == (language != "en")


@pytest.mark.parametrize(
    "settings, words",
    [
        ({"language": "fr", "jurisdiction": "deu"}, "Allemagne · Grippe saisonnière"),
        ({"language": "es", "maximum_age": 1}, "1. Los niños de 6 a 11 meses."),
        ({"language": "fr", "quota": 1}, "vacciner 1 personne. Il utilise 1 dose."),
        ({"language": "fr", "strategy": "guidance"}, "2. Les enfants de 6 mois à 4 ans."),
        ({"strategy": "oldest_first"}, "1. Health workers. That is"),
        ({"transmission": True, "strategy": "oldest_first"}, "The first figure counts only those who are vaccinated."),
        ({"quota": 0}, "No doses are given"),
        ({"uptake": 0}, "Nobody is left"),
    ],
)
def test_the_words_follow_the_plan(settings, words):
    assert words in plain(vaxdash.announce(Scenario(**{"jurisdiction": "ken", "draws": 20} | settings)).text)


def test_a_ranking_is_replaced_by_the_recommended_list_with_a_warning():
    scenario = Scenario(jurisdiction="ken", strategy="optimal", draws=20)
    said = announcement(run_chosen(scenario))
    assert "gives the recommended list" in said.warnings[0]
    assert said.text == vaxdash.recommend(scenario).announcement.text


def test_an_unknown_language_is_refused():
    with pytest.raises(InputError, match="Use one of en, es, fr"), plain_errors():
        Scenario(language="../x")


def test_recommend_prints_the_announcement_alone():
    printed = CliRunner().invoke(create_cli(), ["recommend", "--jurisdiction", "sen", "--language", "fr"]).stdout
    assert printed == vaxdash.announce(Scenario(jurisdiction="sen", language="fr")).text + "\n"


def test_the_pdf_is_one_page_in_which_a_typed_name_stays_text():
    groups = f'[{{"name": "{ODD_NAME}", "people": 5000, "ages": "20+"}}]'
    query = {"jurisdiction": "mex", "language": "es", "own_groups": groups, "first_groups": ODD_NAME}
    answer = create_app(Settings()).server.test_client().get("/announcement.pdf", query_string=query)
    (page,) = PdfReader(io.BytesIO(answer.data)).pages
    assert f"{ODD_NAME}. Son unas 5.000 personas" in plain(page.extract_text())


def test_a_briefing_in_french_ends_with_the_announcement():
    scenario = Scenario(jurisdiction="sen", strategy="recommended", language="fr", draws=20)
    *others, last = (
        page.extract_text() for page in PdfReader(io.BytesIO(briefing(scenario).files["briefing.pdf"])).pages
    )
    assert "Qui sera vacciné en premier" in last and "Estimations réalisées avec vaxdash" in last
    assert "WHO, 2022" in "".join(others)
