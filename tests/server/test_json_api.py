import json

import pytest
from jsonschema import Draft202012Validator
from openapi_spec_validator import validate

import vaxdash
from tests.support.calls import CALLBACKS, headline_figures, results_call, shown
from vaxdash.economics import EconomicScenario, evaluate
from vaxdash.links import to_query
from vaxdash.phrases import count, dollars

SMALL = {"jurisdiction": "us-vt", "draws": 100}


def flags(values):
    return [part for name, value in values.items() for part in (f"--{name.replace('_', '-')}", value)]


def test_page_command_line_api_and_python_give_the_same_numbers(client, cli):
    values = {"quota": 3_210_000, "efficacy": 0.83, "strategy": "age_county", "uptake": 0.9, "seed": 7}
    scenario = vaxdash.Scenario(**values)
    rows = vaxdash.compare(scenario).to_dict("records")

    assert client.post("/api/v1/compare", json=values).json["rows"] == rows
    assert json.loads(cli("compare", *flags(values), "--format", "json").out) == rows
    page = client.post(CALLBACKS, json=results_call("prioritize", to_query(scenario))).json
    chosen = {row["outcome"]: row for row in rows if row["strategy"] == "age_county"}
    for outcome, figure in headline_figures(page).items():
        assert figure["amount"] == count(chosen[outcome]["averted"])
        assert all(count(chosen[outcome][end]) in figure["amount_range"] for end in ("averted_low", "averted_high"))


def test_an_allocation_is_the_same_with_its_factors_in_the_body_or_in_the_query(client, cli):
    rows = vaxdash.allocate(vaxdash.Scenario(**SMALL), "age,region").to_dict("records")

    assert client.post("/api/v1/allocate?by=age,region", json=SMALL).json["rows"] == rows
    assert client.post("/api/v1/allocate", json=SMALL | {"by": ["age", "region"]}).json["rows"] == rows
    assert json.loads(cli("allocate", *flags(SMALL), "--by", "age,region", "--format", "json").out) == rows


def test_the_economic_results_are_the_same_everywhere(client, cli):
    values = {"price": 60, "strategy": "risk", "supply": "low"}
    rows = evaluate(EconomicScenario(**values)).to_dict("records")

    assert client.post("/api/v1/economics", json=values).json["rows"] == rows
    assert json.loads(cli("economics", *flags(values), "--format", "json").out) == rows


def test_a_jurisdiction_lends_the_same_people_to_the_api_the_command_the_page_and_the_briefing(client, cli):
    values = {"jurisdiction": "us-vt", "population": {"80+": 5}, "draws": 100}
    answer = client.post("/api/v1/economics", json=values).json
    everyone = {row["quantity"]: row["value"] for row in answer["rows"] if row["tier"] == "all"}
    assert 400_000 < everyone["eligible"] < 600_000  # Vermont has about half a million adults.
    assert "comes from Vermont" in answer["warnings"][0]

    printed = cli("economics", "--jurisdiction", "us-vt", "--population", "80+=5", "--format", "json")
    assert (json.loads(printed.out), printed.err.count("comes from Vermont")) == (answer["rows"], 1)
    page = client.post(CALLBACKS, json=results_call("value", "jurisdiction=us-vt&population.80%2B=5")).json
    assert shown(page, "budget") == dollars(1e6 * everyone["vaccination_cost_musd"])
    briefing = vaxdash.report.briefing(EconomicScenario(population={"80+": 5}, draws=100), jurisdiction="us-vt")
    assert briefing.tables["summary"].to_dict("records") == answer["rows"]


def test_the_impact_estimates_are_the_same_everywhere(client, cli):
    scenario = vaxdash.impact.ImpactScenario(model="alternative", draws=100)
    rows = vaxdash.impact.estimate(scenario, vaxdash.impact.example()).table().to_dict("records")
    answer = client.post("/api/v1/impact", json={"model": "alternative", "draws": 100, "data": "example"}).json

    assert answer["rows"] == rows
    assert answer["warnings"][0].startswith("Synthetic example")
    assert client.post("/api/v1/impact", json=answer["scenario"]).json == answer
    assert (
        json.loads(cli("impact", "--example", "--model", "alternative", "--draws", 100, "--format", "json").out) == rows
    )


def test_an_answer_carries_its_warnings_its_versions_and_a_scenario_that_repeats_it(client):
    answer = client.post("/api/v1/compare", json=SMALL).json

    assert any("100 draws" in warning for warning in answer["warnings"])
    assert answer["versions"]["vaxdash"] == vaxdash.__version__
    assert client.post("/api/v1/compare", json=answer["scenario"]).json == answer


def test_curl_needs_no_content_type_and_an_empty_body_means_the_defaults(client):
    form = "application/x-www-form-urlencoded"

    assert client.post("/api/v1/economics", data='{"price": 9}', content_type=form).json["scenario"]["price"] == 9
    assert client.post("/api/v1/economics").json["scenario"] == EconomicScenario().model_dump(mode="json")


@pytest.mark.parametrize(
    ("route", "body", "field", "words"),
    [
        ("compare", '{"efficacy": 95}', "efficacy", "less than or equal to 1"),
        ("compare", '{"draws": 10001}', "draws", "10000"),
        ("compare", '{"qouta": 1}', "qouta", "spelling"),
        ("compare", '{"jurisdiction": "atlantis"}', "jurisdiction", "no jurisdiction"),
        ("compare", '{"version": 2}', "version", "should be 1"),
        ("compare?quota=5", "{}", "quota", "JSON body"),
        ("compare", '{"quota": ', None, "line 1"),
        ("compare", "[]", None, "one JSON object"),
        ("allocate?by=height", "{}", "by", "'region'"),
        ("allocate?by=age", '{"by": "sex"}', "by", "Keep one"),
        ("economics", '{"jurisdiction": "atlantis"}', "jurisdiction", "no jurisdiction"),
        ("impact", '{"data": "some/folder"}', "data", "'california'"),
        ("impact", '{"data": "site"}', "data", "none of its own"),
        ("impact", '{"seed": 4}', "seed", "needs the weekly counts"),
        ("difference", "{}", "baseline", "missing"),
        ("economics", '{"price": -1}', "price", "greater than or equal to 0"),
    ],
)
def test_bad_input_gets_422_and_the_name_of_the_field(client, route, body, field, words):
    reply = client.post(f"/api/v1/{route}", data=body)

    assert (reply.status_code, reply.json["field"]) == (422, field)
    assert words in reply.json["error"]


def test_an_allocation_with_too_many_rows_is_refused(client, monkeypatch):
    monkeypatch.setattr("vaxdash.web.json_api.MAX_ALLOCATION_ROWS", 20)
    reply = client.post("/api/v1/allocate?by=age,region", json=SMALL)

    assert (reply.status_code, reply.json["field"]) == (422, "by")


def test_the_jurisdictions_are_listed(client):
    assert client.get("/api/v1/jurisdictions").json["rows"] == vaxdash.jurisdictions().to_dict("records")


def test_the_openapi_document_is_valid_and_describes_the_real_answers(client):
    document = client.get("/api/v1/openapi.json").json
    validate(document)

    def check(operation, reply):
        schema = operation["responses"][str(reply.status_code)]["content"]["application/json"]["schema"]
        Draft202012Validator(schema | {"components": document["components"]}).validate(reply.json)
        return reply.status_code

    routes = {rule.rule for rule in client.application.url_map.iter_rules() if rule.rule.startswith("/api/")}
    assert set(document["paths"]) == routes - {"/api/v1/openapi.json"} | {"/healthz"}
    for path, methods in document["paths"].items():
        if operation := methods.get("post"):
            example = operation["requestBody"]["content"]["application/json"]["example"]
            assert check(operation, client.post(path, json=example)) == 200
            assert check(operation, client.post(path, json={"efficacy": 2})) == 422
        else:
            assert check(methods["get"], client.get(path)) == 200
