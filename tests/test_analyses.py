"""One declaration gives the commands, flags and routes."""

import json
import subprocess
import sys

import pytest
import typer
from pydantic import BaseModel, Field
from typer.testing import CliRunner

import vaxdash
from tests.support import surface
from vaxdash.analyses import QUESTIONS
from vaxdash.cli.flags import takes
from vaxdash.report.repeat import flags
from vaxdash.scenarios import BaseScenario


class Germ(BaseModel):
    fatality: float


class Outbreak(BaseScenario):
    spreads: bool = Field(False, description="Whether it spreads.")
    germ: Germ | None = Field(None, description="What it is.")


def outbreak_from(*arguments):
    app, found = typer.Typer(), []

    @app.command()
    @takes(Outbreak)
    def command(outbreak):
        found.append(outbreak)

    CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)
    return found[0]


@pytest.mark.parametrize("question", QUESTIONS, ids=lambda question: question.name)
def test_every_question_has_a_command_with_a_flag_for_each_field(question):
    fields = set(question.request.model_fields) - {"version"} if question.request else set()
    assert {f"--{name.replace('_', '-')}" for name in fields} <= set(surface.commands()[question.name]["flags"])


def test_a_boolean_is_a_bare_flag_that_overrides_the_file_only_when_given(tmp_path):
    path = tmp_path / "outbreak.json"
    path.write_text(json.dumps({"version": 1, "spreads": True}))
    assert outbreak_from("--spreads").spreads
    assert outbreak_from("--scenario", path).spreads
    assert not outbreak_from("--scenario", path, "--no-spreads").spreads


def test_a_nested_model_is_read_from_a_file(tmp_path):
    (tmp_path / "germ.json").write_text('{"fatality": 0.01}')
    assert outbreak_from("--germ", tmp_path / "germ.json").germ == Germ(fatality=0.01)


def test_the_flags_that_a_briefing_prints_give_its_scenario_again():
    outbreak = Outbreak(spreads=True, germ=Germ(fatality=0.02))
    assert outbreak_from(*" ".join(flags(outbreak.model_dump())).split()) == outbreak


def test_a_briefing_refuses_what_its_analysis_does_not_take():
    with pytest.raises(vaxdash.InputError, match="EconomicScenario takes no outcome"):
        vaxdash.report.briefing(vaxdash.economics.EconomicScenario(), outcome="deaths")


def test_the_commands_are_listed_without_loading_a_model():
    script = "import sys, vaxdash.cli; vaxdash.cli.create_cli(); print(*{'pandas', 'scipy', 'dash'} & set(sys.modules))"
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, check=True).stdout.strip() == b""
