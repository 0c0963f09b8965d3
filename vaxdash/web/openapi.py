"""The API's OpenAPI document. Its request schemas come from the models that validate the requests."""

from typing import Any, Generic, TypeVar

from pydantic import BaseModel, ConfigDict, Field
from pydantic.json_schema import models_json_schema

from vaxdash.economics import EconomicScenario
from vaxdash.prioritization.outcomes import Outcome
from vaxdash.prioritization.scenario import Scenario, Strategy
from vaxdash.version import __version__
from vaxdash.web.json_api import PREFIX, AllocationRequest

Row = TypeVar("Row", bound=BaseModel)

_SCHEMAS = "#/components/schemas/"


class ComparisonRow(BaseModel):
    strategy: Strategy
    outcome: Outcome
    burden: float = Field(description="Without vaccination.")
    averted: float
    averted_low: float = Field(description="The lower end of the 95% interval.")
    averted_high: float = Field(description="The upper end of the 95% interval.")
    percent_averted: float = Field(description="From 0 to 100.")


class AllocationRow(BaseModel):
    """It also has the level of each factor in `by`, under that factor's name."""

    model_config = ConfigDict(extra="allow")

    people: float
    vaccinated: float
    coverage: float = Field(description="From 0 to 1.")


class EconomicsRow(BaseModel):
    tier: str = Field(description="A tier's number, or `all`.")
    quantity: str
    value: float | str = Field(description="A word, such as `dominates`, where a number would mislead.")


class JurisdictionRow(BaseModel):
    id: str
    name: str
    people: int
    regions: int


class Versions(BaseModel):
    vaxdash: str
    api: int
    jurisdiction: str | None = Field(None, description="A SHA-256 digest of the jurisdiction's data, if one was used.")


class Answer(BaseModel, Generic[Row]):
    rows: list[Row]
    warnings: list[str] = Field(description="What a reader of these results must know.")
    versions: Versions


class Comparison(Answer[ComparisonRow]):
    scenario: Scenario


class Allocation(Answer[AllocationRow]):
    scenario: AllocationRequest


class Economics(Answer[EconomicsRow]):
    scenario: EconomicScenario


class Jurisdictions(Answer[JurisdictionRow]):
    """Uploads are never listed."""


class Refusal(BaseModel):
    error: str = Field(description="The cause and the remedy.")
    field: str | None = Field(description="The field at fault, if there is one.")


class Health(BaseModel):
    status: str
    version: str


_ANALYSES: dict[str, tuple[str, type[BaseModel], type[BaseModel], dict[str, Any]]] = {
    "compare": ("Compare every strategy with no vaccination", Scenario, Comparison, {"quota": 5_000_000}),
    "allocate": ("Show who is vaccinated under one strategy", AllocationRequest, Allocation, {"by": ["age", "sex"]}),
    "economics": ("Weigh the cost of vaccination against its benefit", EconomicScenario, Economics, {"price": 50}),
}
_REFUSALS = {
    "401": "The site has a password, which was not given.",
    "403": "The request came from another site's page, or not through the proxy that signs people in.",
    "413": "The body is too large.",
    "422": "The scenario cannot be used.",
    "503": "The server is busy. Try again after the seconds in Retry-After.",
}
_BY = {
    "name": "by",
    "in": "query",
    "description": "Factors joined by commas, in place of `by` in the body.",
    "schema": {"type": "string"},
    "example": "age,region",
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


def document(base_path: str = "") -> dict[str, Any]:
    paths: dict[str, Any] = {}
    for name, (summary, question, answer, example) in _ANALYSES.items():
        body = {"requestBody": _holding(question, example=example)}
        paths[f"{PREFIX}/{name}"] = {"post": _operation(name, summary, answer, *_REFUSALS) | body}
    paths[f"{PREFIX}/allocate"]["post"]["parameters"] = [_BY]
    paths[f"{PREFIX}/jurisdictions"] = {
        "get": _operation("jurisdictions", "List the jurisdictions", Jurisdictions, "401", "403")
    }
    paths["/healthz"] = {"get": _operation("health", "Say whether the server is up", Health) | {"security": []}}
    models: list[type[BaseModel]] = [Comparison, Allocation, Economics, Jurisdictions, Refusal, Health]
    _, schemas = models_json_schema([(model, "validation") for model in models], ref_template=_SCHEMAS + "{model}")
    return {
        "openapi": "3.1.0",
        "info": {
            "title": "vaxdash",
            "version": __version__,
            "description": "Who should get scarce vaccine first, and what that is worth. Numbers are unrounded.",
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
