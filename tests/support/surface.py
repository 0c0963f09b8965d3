"""Describing what programs can rely on: commands, Python names, routes, links, and results."""

import dataclasses
import inspect
import json
from importlib import import_module
from pkgutil import resolve_name

import pandas as pd
import typer
from pydantic import BaseModel

import vaxdash
from tests.support.calls import CALLBACKS, RESULTS, components, later_calls, results_call
from vaxdash.cli import create_cli

MODULES = ("vaxdash", "vaxdash.economics", "vaxdash.impact", "vaxdash.own_data", "vaxdash.report")
SCENARIOS = (
    "vaxdash.Scenario",
    "vaxdash.Pathogen",
    "vaxdash.economics.EconomicScenario",
    "vaxdash.impact.ImpactScenario",
)
UPPER_LIMITS = ("maximum", "exclusiveMaximum", "maxLength", "maxItems")
LOWER_LIMITS = ("minimum", "exclusiveMinimum", "minLength", "minItems")


def commands():
    """Each command's flags, and its arguments in order."""
    described = {}
    for name, command in typer.main.get_command(create_cli()).commands.items():
        options = [each for each in command.params if each.param_type_name == "option"]
        described[name] = {
            "flags": sorted(flag for each in options for flag in (*each.opts, *each.secondary_opts)),
            "required": sorted(each.opts[0] for each in options if each.required),
            "arguments": [each.name for each in command.params if each.param_type_name == "argument"],
        }
    return described


def arguments(function):
    """`name`, with `=` after it where it has a default, and `*` before it where it must be named."""
    return [
        f"{'*' * (each.kind is each.KEYWORD_ONLY)}{name}{'=' * (each.default is not each.empty)}"
        for name, each in inspect.signature(function).parameters.items()
    ]


def members(kind):
    """A class's public fields and properties, as None, and its own methods, as their arguments."""
    fields = getattr(kind, "model_fields", ())
    if dataclasses.is_dataclass(kind):
        fields = [field.name for field in dataclasses.fields(kind)]
    found = dict.fromkeys(fields)
    for base in kind.__mro__:
        if base.__module__.startswith("vaxdash"):
            for name, value in vars(base).items():
                found.setdefault(name, arguments(value) if inspect.isfunction(value) else None)
    return {name: value for name, value in found.items() if not name.startswith("_") and name != "model_config"}


def describe(value):
    if not inspect.isclass(value):
        return {"arguments": arguments(value)} if callable(value) else {}
    plain = dataclasses.is_dataclass(value) and not issubclass(value, BaseModel)
    return {"members": members(value)} | ({"arguments": arguments(value)} if plain else {})


def python_names():
    modules = {name: import_module(name) for name in MODULES}
    return {
        f"{path}.{name}": describe(getattr(module, name)) for path, module in modules.items() for name in module.__all__
    }


def fields():
    """For each field of each scenario, the types, choices and limits that its JSON schema gives it and its parts."""
    schemas = {name: resolve_name(name).model_json_schema() for name in SCENARIOS}
    return {
        name: {field: sorted(accepted(about, schema)) for field, about in schema["properties"].items()}
        for name, schema in schemas.items()
    }


def accepted(about, schema, path=""):
    """Facts such as `[] choice "age"` for a list's items, `.name type string` and `maximum 1`."""
    if "$ref" in about:
        about = schema["$defs"][about["$ref"].rpartition("/")[2]]
    facts = {f"{path} {word} {about[word]}" for word in ("type", *UPPER_LIMITS, *LOWER_LIMITS) if word in about}
    choices = [about["const"]] if "const" in about else about.get("enum", ())
    facts |= {f"{path} choice {json.dumps(choice)}" for choice in choices}
    parts = [(path, option) for option in about.get("anyOf", ())]
    parts += [(f"{path}.{name}", part) for name, part in about.get("properties", {}).items()]
    parts += [(f"{path}[]", about[word]) for word in ("items", "additionalProperties") if type(about.get(word)) is dict]
    return facts.union(*(accepted(part, schema, where) for where, part in parts))


def routes(app):
    rules = app.server.url_map.iter_rules()
    own = [rule for rule in rules if not rule.rule.startswith(("/_", "/static", "/assets", "/<"))]
    return sorted({f"{method} {rule.rule}" for rule in own for method in rule.methods - {"HEAD", "OPTIONS"}})


def identifiers(client, path, query):
    """The id of everything in a page's results."""
    files = [{"id": "impact-files", "property": "files", "value": None}] if path == "impact" else []
    calls = [results_call(RESULTS[path], query, files), *(later_calls(query) if path == "" else ())]
    replies = [client.post(CALLBACKS, json=call) for call in calls]
    assert {reply.status_code for reply in replies} == {200}
    found = list(components([reply.json for reply in replies]))
    figures = [f"{figure['outcome']}-averted" for each in found for figure in each.get("figures", ())]
    headline = ["answer", *figures, *(f"{each}-detail" for each in figures)] if figures else []
    return sorted({str(each["id"]) for each in found if "id" in each} | set(headline))


def result(call, settings):
    """What one of the three analyses answers, as a table."""
    if call == "economics":
        frame = vaxdash.economics.evaluate(vaxdash.economics.EconomicScenario(**settings))
    elif call == "economic_draws":
        analysis = vaxdash.economics.analyse(vaxdash.economics.EconomicScenario(**settings))
        frame = vaxdash.economics.probabilistic(analysis).summary()
    elif call == "impact":
        frame = vaxdash.impact.estimate(vaxdash.impact.ImpactScenario(**settings)).table()
    elif call == "hazards":
        frame = vaxdash.hazards(settings["jurisdiction"])
    elif call == "difference":
        scenario = vaxdash.Scenario(**settings)
        frame = vaxdash.difference(scenario, scenario.replace(strategy="age"))
    elif call == "announceable_rule":
        rule = vaxdash.announceable_rule(vaxdash.Scenario(**settings))
        frame = pd.DataFrame([{name: getattr(rule, name) for name in ("words", "people", "spare", "averted")}])
    else:
        frame = getattr(vaxdash, call)(vaxdash.Scenario(**settings))
    return frame


def plain(column):
    return [None if pd.isna(value) else value for value in column.tolist()]
