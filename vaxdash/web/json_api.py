"""The JSON API: the Python interface over HTTP."""

from math import prod
from typing import Annotated, Any, TypeVar

import orjson
import pandas as pd
from flask import Blueprint, Response, request
from pydantic import BaseModel, BeforeValidator, Field

from vaxdash import api
from vaxdash.economics import EconomicScenario, evaluate
from vaxdash.errors import InputError, plain_errors
from vaxdash.links import from_text
from vaxdash.prioritization.plans.strategies import check_factors
from vaxdash.prioritization.scenario import Factor, Scenario
from vaxdash.storage.catalog import content_key
from vaxdash.storage.models import load_risk_table
from vaxdash.version import __version__
from vaxdash.web.limits import MAX_ALLOCATION_ROWS, read_body, work_slot

API_VERSION = 1
PREFIX = f"/api/v{API_VERSION}"

Model = TypeVar("Model", bound=BaseModel)

routes = Blueprint("api", __name__, url_prefix=PREFIX)


class AllocationRequest(Scenario):
    """A scenario, and the factors to break its allocation down by."""

    by: Annotated[tuple[Factor, ...], Field(min_length=1), BeforeValidator(from_text)] = Field(
        ("age",), description="The factors to break the allocation down by. They may be given in the query instead."
    )


@routes.post("/compare")
def compare() -> Response:
    scenario = _read(Scenario)
    with work_slot():
        return _answer(api.compare(scenario), scenario)


@routes.post("/allocate")
def allocate() -> Response:
    asked = _read(AllocationRequest, in_query=("by",))
    with work_slot():
        table = load_risk_table(asked.jurisdiction)
        check_factors(table, asked.by, "by")
        if (rows := prod(len(table.levels(factor)) for factor in set(asked.by))) > MAX_ALLOCATION_ROWS:
            raise InputError(
                f"by: these factors make {rows:,} combinations, and the limit is {MAX_ALLOCATION_ROWS:,}. Use fewer, "
                "or run vaxdash allocate.",
                "by",
            )
        scenario = Scenario.model_validate({name: value for name, value in asked if name != "by"})
        return _answer(api.allocate(scenario, asked.by), asked)


@routes.post("/economics")
def economics() -> Response:
    scenario = _read(EconomicScenario)
    with work_slot():
        return _answer(evaluate(scenario), scenario)


@routes.get("/jurisdictions")
def jurisdictions() -> Response:
    return _answer(api.jurisdictions())


@routes.get("/openapi.json")
def openapi() -> Response:
    from vaxdash.web.openapi import document

    return _json(document(request.script_root))


def _read(model: type[Model], in_query: tuple[str, ...] = ()) -> Model:
    """The body is JSON whatever its Content-Type says, and an empty one asks for the defaults."""
    try:
        values = orjson.loads(read_body().removeprefix(b"\xef\xbb\xbf").strip() or b"{}")
    except orjson.JSONDecodeError as error:
        raise InputError(f"The body is not valid JSON at line {error.lineno}, column {error.colno}.") from None
    if not isinstance(values, dict):
        raise InputError('The body must be one JSON object, such as {"efficacy": 0.9}.')
    for name, texts in request.args.lists():
        if name not in in_query:
            raise InputError(f"{name[:80]}: this is not read from the query. Put it in the JSON body.", name[:80])
        if name in values:
            raise InputError(f"{name}: this is in both the query and the body. Keep one.", name)
        values[name] = ",".join(texts)
    try:
        with plain_errors():
            return model.model_validate(values)
    except RecursionError:
        raise InputError("The body is nested more deeply than any scenario. Check its brackets.") from None


def _answer(frame: pd.DataFrame, scenario: BaseModel | None = None) -> Response:
    versions: dict[str, Any] = {"vaxdash": __version__, "api": API_VERSION}
    if isinstance(scenario, Scenario):
        versions["jurisdiction"] = content_key(scenario.jurisdiction)
    answer = {"rows": frame.to_dict("records"), "warnings": list(frame.attrs.get("warnings", ())), "versions": versions}
    return _json(answer if scenario is None else answer | {"scenario": scenario.model_dump(mode="json")})


def _json(content: object) -> Response:
    return Response(orjson.dumps(content, option=orjson.OPT_SERIALIZE_NUMPY), mimetype="application/json")
