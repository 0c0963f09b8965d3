"""The API's OpenAPI document. Its request schemas come from the models that validate the requests."""

from typing import Any

from pydantic import BaseModel, Field, create_model
from pydantic.json_schema import models_json_schema

from vaxdash.analyses import QUESTIONS, Question
from vaxdash.version import __version__

API_VERSION = 1
PREFIX = f"/api/v{API_VERSION}"
IN_QUERY = {"by": "Factors joined by commas, such as age,region, in place of `by` in the body."}
"""The fields that may be given in the query."""

_SCHEMAS = "#/components/schemas/"
_ANSWER_NAMES = {"compare": "Comparison", "allocate": "Allocation"}
"""Generated clients know these answers by these names. The others are named after their questions."""


class Versions(BaseModel):
    vaxdash: str
    api: int
    jurisdiction: str | None = Field(None, description="A SHA-256 digest of the jurisdiction's data, if one was used.")


class Answer(BaseModel):
    rows: list[Any]
    warnings: list[str] = Field(description="What a reader of these results must know.")
    versions: Versions


class Refusal(BaseModel):
    error: str = Field(description="The cause and the remedy.")
    field: str | None = Field(description="The field at fault, if there is one.")


class Health(BaseModel):
    status: str
    version: str


_REFUSALS = {
    "401": "The site has a password, which was not given.",
    "403": "The request came from another site's page, or not through the proxy that signs people in.",
    "413": "The body is too large.",
    "422": "The scenario cannot be used.",
    "503": "The server is busy. Try again after the seconds in Retry-After.",
}


def _holding(model: type[BaseModel], **more: Any) -> dict[str, Any]:
    return {"content": {"application/json": {"schema": {"$ref": f"{_SCHEMAS}{model.__name__}"}, **more}}}


def _operation(name: str, summary: str, answer: type[BaseModel], *refusals: str) -> dict[str, Any]:
    responses = {status: {"description": _REFUSALS[status], **_holding(Refusal)} for status in refusals}
    return {
        "operationId": name,
        "summary": summary,
        "responses": {"200": {"description": "The answer.", **_holding(answer)}, **responses},
    }


def _answer_model(question: Question) -> type[BaseModel]:
    name = _ANSWER_NAMES.get(question.name) or question.name.title().replace("-", "")
    row: Any = question.row or dict[str, Any]
    members: dict[str, Any] = {"rows": list[row]}
    if question.request is not None:
        members["scenario"] = question.request
    return create_model(name, __base__=Answer, **members)


def _methods(question: Question, answer: type[BaseModel]) -> dict[str, Any]:
    if question.request is None:
        return {"get": _operation(question.name, question.summary, answer, "401", "403")}
    operation = _operation(question.name, question.summary, answer, *_REFUSALS)
    operation["requestBody"] = _holding(question.request, example=dict(question.example))
    operation["parameters"] = [
        {"name": name, "in": "query", "description": description, "schema": {"type": "string"}}
        for name, description in IN_QUERY.items()
        if name in question.request.model_fields
    ]
    return {"post": operation}


def document(base_path: str = "") -> dict[str, Any]:
    answers = {question.name: _answer_model(question) for question in QUESTIONS}
    paths = {f"{PREFIX}/{question.name}": _methods(question, answers[question.name]) for question in QUESTIONS}
    paths["/healthz"] = {"get": _operation("health", "Say whether the server is up.", Health) | {"security": []}}
    models: list[type[BaseModel]] = [*answers.values(), Refusal, Health]
    _, schemas = models_json_schema([(model, "validation") for model in models], ref_template=_SCHEMAS + "{model}")
    return {
        "openapi": "3.1.0",
        "info": {
            "title": "vaxdash",
            "version": __version__,
            "description": "Who should get scarce vaccine first, its worth and its impact. Numbers are unrounded.",
        },
        "servers": [{"url": base_path or "/"}],
        "security": [{}, {"password": []}],
        "paths": paths,
        "components": {
            "schemas": schemas["$defs"],
            "securitySchemes": {
                "password": {"type": "http", "scheme": "basic", "description": "If the site has one. Any user name."}
            },
        },
    }
