"""The JSON API: the Python interface over HTTP."""

from functools import partial
from math import prod
from typing import Any

import orjson
from flask import Blueprint, Response, request

from vaxdash.analyses import QUESTIONS, Question, split
from vaxdash.analyses.requests import AllocationRequest
from vaxdash.errors import InputError, plain_errors
from vaxdash.prioritization.plans.strategies import check_factors
from vaxdash.scenarios import BaseScenario
from vaxdash.storage.catalog import content_key
from vaxdash.storage.models import table_for
from vaxdash.version import __version__
from vaxdash.web.limits import MAX_ALLOCATION_ROWS, read_body, work_slot
from vaxdash.web.openapi import API_VERSION, IN_QUERY, PREFIX, document

routes = Blueprint("api", __name__, url_prefix=PREFIX)


@routes.get("/openapi.json")
def openapi() -> Response:
    return _json(document(request.script_root))


def _respond(question: Question) -> Response:
    if question.request is None:
        return _json(_answer(question, None))
    asked = _read(question.request)
    with work_slot():
        if isinstance(asked, AllocationRequest):
            _check_size(asked)
        answer = _answer(question, asked)
        unused = {name for name, value in split(asked)[1].items() if value is None}
        return _json(answer | {"scenario": asked.model_dump(mode="json", exclude=unused)})


for _question in QUESTIONS:
    _method = "GET" if _question.request is None else "POST"
    routes.add_url_rule(f"/{_question.name}", _question.name, partial(_respond, _question), methods=[_method])


def _check_size(asked: AllocationRequest) -> None:
    table = table_for(asked)
    check_factors(table, asked.by, "by")
    rows = prod(len(table.levels(factor)) for factor in set(asked.by))
    if rows > MAX_ALLOCATION_ROWS:
        raise InputError(
            f"by: these factors make {rows:,} combinations, and the limit is {MAX_ALLOCATION_ROWS:,}. Use fewer, "
            "or run vaxdash allocate.",
            "by",
        )


def _read(model: type[BaseScenario]) -> BaseScenario:
    """The body is JSON whatever its Content-Type says, and an empty one asks for the defaults."""
    try:
        values = orjson.loads(read_body().removeprefix(b"\xef\xbb\xbf").strip() or b"{}")
    except orjson.JSONDecodeError as error:
        raise InputError(f"The body is not valid JSON at line {error.lineno}, column {error.colno}.") from None
    if not isinstance(values, dict):
        raise InputError('The body must be one JSON object, such as {"draws": 500}.')
    for name, texts in request.args.lists():
        if name not in IN_QUERY or name not in model.model_fields:
            raise InputError(f"{name[:80]}: this is not read from the query. Put it in the JSON body.", name[:80])
        if name in values:
            raise InputError(f"{name}: this is in both the query and the body. Keep one.", name)
        values[name] = ",".join(texts)
    try:
        with plain_errors():
            return model.model_validate(values)
    except RecursionError:
        raise InputError("The body is nested more deeply than any scenario. Check its brackets.") from None


def _answer(question: Question, asked: BaseScenario | None) -> dict[str, Any]:
    table = question.answer(asked)
    versions: dict[str, Any] = {"vaxdash": __version__, "api": API_VERSION}
    if jurisdiction := getattr(asked, "jurisdiction", None):
        versions["jurisdiction"] = content_key(jurisdiction, getattr(asked, "year", None))
    return {"rows": table.to_dict("records"), "warnings": list(table.attrs.get("warnings", ())), "versions": versions}


def _json(content: object) -> Response:
    return Response(orjson.dumps(content, option=orjson.OPT_SERIALIZE_NUMPY), mimetype="application/json")
