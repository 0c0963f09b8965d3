"""Whatever is in a link, a file or a request, the answer is a result or a clear error."""

import json
import math
from urllib.parse import urlencode

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import vaxdash
from tests.support.calls import CALLBACKS, RESULTS, components, frame_call, results_call
from vaxdash.analyses.requests import AllocationRequest, EconomicRequest, ImpactRequest
from vaxdash.economics import EconomicScenario
from vaxdash.impact import ImpactScenario
from vaxdash.links import to_text
from vaxdash.sweep import read_sweep
from vaxdash.web.app import PAGES
from vaxdash.web.economics.page import QUESTIONS as ECONOMIC_QUESTIONS
from vaxdash.web.impact.page import QUESTIONS as IMPACT_QUESTIONS
from vaxdash.web.page import FAILURE
from vaxdash.web.prioritize.display import Display
from vaxdash.web.prioritize.steps import VIEWS as QUESTIONS

SMALL = {"jurisdiction": "us-vt", "draws": 100}
WORDS = ["", " ", "65+", "65-74", "18-49", "0-200", "age", "region", "health_worker", "any", "none", "nan", "1e999"]
WORDS += ["2021-03-01", "2021-09-01", "0001-01-01", "9999-12-31", "<b>", "=1+1", "é" * 300, "\0", "\ud800", "../x"]
WORDS += ["[" * 2000, "[" * 900 + "]" * 900, "9" * 5000]

scalars = st.sampled_from([None, True, -1, 0, 1, 0.5, 1e308, 5e-324, 10**30, math.nan, *WORDS]) | st.text(max_size=8)
anything = st.recursive(
    scalars, lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.sampled_from(WORDS), inner, max_size=2)
)


def plausible(schema, definitions):
    """Values that a field's own schema allows, with its extremes. These reach the models, as junk never would."""
    if "$ref" in schema:
        return plausible(definitions[schema["$ref"].rpartition("/")[2]], definitions)
    if "anyOf" in schema:
        return st.one_of([plausible(option, definitions) for option in schema["anyOf"]])
    if "enum" in schema or "const" in schema:
        return st.sampled_from(schema.get("enum", [schema.get("const")]))
    low, high = schema.get("minimum", schema.get("ge", 0)), schema.get("maximum", schema.get("le", 10**6))
    match schema.get("type"):
        case "number":
            return st.sampled_from([low, high]) | st.floats(low, high)
        case "integer":
            return st.sampled_from([low, high]) | st.integers(low, high)
        case "boolean":
            return st.booleans()
        case "array":
            return st.lists(plausible(schema["items"], definitions), max_size=2)
        case "object" if "properties" in schema:
            return fields_of(schema, definitions, most=2)
        case "object":
            entries = plausible(schema["additionalProperties"], definitions)
            return st.dictionaries(st.sampled_from(WORDS[2:6]), entries, max_size=2)
    return st.sampled_from(WORDS[:17])


def fields_of(schema, definitions, most):
    entries = [
        st.tuples(st.just(name), plausible(field, definitions))
        for name, field in schema["properties"].items()
        if name not in SMALL
    ]
    return st.lists(st.one_of(entries), max_size=most).map(dict)


def values_for(*models):
    """Some plausible fields and, half of the time, one with anything in it."""
    schemas = [model.model_json_schema() for model in models]
    names = [name for schema in schemas for name in schema["properties"]]
    junk = st.dictionaries(st.sampled_from([*names, "v", "a.b", ""]), anything, max_size=1)
    parts = [fields_of(schema, schema.get("$defs"), most=5) for schema in schemas]
    return st.tuples(*parts, st.just({}) | junk).map(lambda found: {k: v for part in found for k, v in part.items()})


PLACES = st.dictionaries(st.just("jurisdiction"), scalars | st.sampled_from(["us-dc", "upload-0"]))
LINKS = {
    "": (SMALL, QUESTIONS, values_for(vaxdash.Scenario, Display)),
    "value": ({"draws": 100}, ECONOMIC_QUESTIONS, values_for(EconomicScenario)),
    "impact": ({"draws": 100}, IMPACT_QUESTIONS, values_for(ImpactScenario)),
    "data": (SMALL, [""], PLACES),
    "methods": (SMALL, [""], PLACES),
}
"""For each page: values that keep it quick, its views, and what else a link may hold."""
FEWER_EXAMPLES = {"impact": 2, "data": 6, "methods": 6}


@pytest.mark.parametrize("path", PAGES)
def test_any_link_gives_a_page(client, path):
    start, views, values = LINKS[path]
    inputs = {each["output"]: each["inputs"] for each in client.get("/_dash-dependencies").json}

    @settings(max_examples=settings().max_examples // FEWER_EXAMPLES.get(path, 1))
    @given(values, st.sampled_from(list(views)))
    def check(fields, view):
        texts = {name: to_text(value) for name, value in (start | fields | {"view": view}).items()}
        query = urlencode(texts, errors="surrogatepass")
        other_inputs = inputs[f"{RESULTS[path]}-results.children"][1:]
        for call in (frame_call(path, query), results_call(RESULTS[path], query, other_inputs)):
            reply = client.post(CALLBACKS, json=call)
            assert reply.status_code == 200
            assert FAILURE not in [found.get("children") for found in components(reply.json)]

    check()


def is_finite(rows):
    return all(value is not None and value == value for row in rows for value in row.values())


@pytest.mark.parametrize(
    ("route", "start", "values"),
    [
        ("compare", SMALL, values_for(vaxdash.Scenario)),
        ("allocate", SMALL, values_for(AllocationRequest)),
        ("economics", {}, values_for(EconomicRequest)),
        ("impact", {"draws": 100, "data": "example"}, values_for(ImpactRequest)),
    ],
    ids=["compare", "allocate", "economics", "impact"],
)
def test_any_request_gives_rows_or_422(client, route, start, values):
    @given(values.map(lambda fields: json.dumps(start | fields)) | anything.map(json.dumps) | st.binary(max_size=20))
    def check(body):
        reply = client.post(f"/api/v1/{route}", data=body)
        assert reply.status_code in (200, 422)
        assert is_finite(reply.json["rows"]) if reply.status_code == 200 else reply.json["error"]

    check()


@given(
    values_for(vaxdash.Scenario), st.sampled_from(["utf-8", "utf-8-sig", "utf-16"]), st.sampled_from([None, None, -3])
)
def test_any_scenario_file_gives_a_result_or_a_clear_error(tmp_path_factory, fields, encoding, end):
    path = tmp_path_factory.getbasetemp() / "scenario.json"
    path.write_bytes(json.dumps(SMALL | fields).encode(encoding)[:end])
    try:
        assert is_finite(vaxdash.compare(vaxdash.read_scenario(path)).to_dict("records"))
    except vaxdash.InputError as error:
        assert 10 < len(str(error)) < 1000


@given(
    st.dictionaries(
        st.sampled_from(["quota", "efficacy", "tiers", "other"]),
        anything | st.fixed_dictionaries(dict.fromkeys(["from", "to", "step"], scalars)),
    )
)
def test_any_sweep_file_gives_scenarios_or_a_clear_error(tmp_path_factory, vary):
    path = tmp_path_factory.getbasetemp() / "sweep.json"
    path.write_text(json.dumps({"vary": vary}))
    try:
        assert read_sweep(path).scenarios
    except vaxdash.InputError as error:
        assert 10 < len(str(error)) < 1000


@pytest.mark.parametrize("depth", [500, 990, 1020, 5000])
def test_deep_nesting_is_a_clear_error(client, tmp_path, depth):
    nested = "[" * depth + "]" * depth
    (tmp_path / "deep.json").write_text(f'{{"quota": {nested}}}')

    assert client.post("/api/v1/compare", data=f'{{"quota": {nested}}}').status_code == 422
    with pytest.raises(vaxdash.InputError):
        vaxdash.read_scenario(tmp_path / "deep.json")
