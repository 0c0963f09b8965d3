"""The settings of a fit, as the page, the flags, a settings file and Python give them."""

import json
import re
from datetime import date
from difflib import get_close_matches
from typing import Annotated, Any, Literal, Self

from pydantic import BaseModel, ConfigDict, Field, field_validator

from vaxdash.ages import AgeBand
from vaxdash.diseases.assumptions import Assumptions
from vaxdash.diseases.profile import load_profile
from vaxdash.errors import InputError, plain_errors
from vaxdash.intake.corrections import Corrections
from vaxdash.parameters import Parameter, load_parameters
from vaxdash.places.countries import country_id
from vaxdash.places.fit_parameters import split_overrides
from vaxdash.places.place import Note
from vaxdash.places.tidy import FitSettings
from vaxdash.tables.age_bands import age_band
from vaxdash.tables.decode import as_utf8
from vaxdash.tables.table import ChoiceError, quoted

Count = Annotated[float, Field(gt=0, lt=1e12)]
Day = Annotated[date, Field(ge=date(1900, 1, 1), le=date(2200, 1, 1))]


def overridable() -> dict[str, Parameter]:
    return {**load_parameters("prioritization"), **load_parameters("fitting")}


class FitOptions(BaseModel):
    """Everything about a fit but its tables. As JSON, this is the settings file."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    version: Literal[1] = 1
    name: Annotated[str, Field(max_length=200)] | None = None
    start: Day | None = None
    end: Day | None = None
    """Both days count. Left out, they are those of the first table of deaths that has dates."""
    disease: str | None = None
    """The profile that the deaths are from. With none, they are taken for COVID-19 in 2020."""
    country: str | None = None
    """The one that the place is in. It gives the life table, contacts and ages within bands."""
    total_deaths: Count | None = None
    long_term_care_death_share: Annotated[float, Field(gt=0, lt=1)] | None = None
    confirmed_cases: Count | None = None
    deaths_among_confirmed: Count | None = None
    seroprevalence: dict[str, Annotated[float, Field(ge=0, le=1)]] = {}
    age_bands: tuple[str, ...] = ()
    back_test_split: Day | None = None
    quota: Annotated[int, Field(gt=0, lt=10**12)] | None = None
    overrides: dict[str, Any] = {}
    """Parameters by name. `name.entry` changes one entry of a parameter that is a table, and keeps the rest."""
    sources: tuple[Annotated[str, Field(max_length=500)], ...] = Field(default=(), max_length=20)
    """Credits for the data."""
    files: dict[str, Corrections] = {}
    """Readings, in part or whole, by a file's name or by its kind."""

    @field_validator("start", "end", "back_test_split", mode="before")
    @classmethod
    def _year_first(cls, value: Any) -> Any:
        if isinstance(value, str) and not re.match(r"\d{4}-", value):
            raise ValueError(
                f"{quoted(value)} is not a date with the year first. Write it like 2021-02-03, year-month-day."
            )
        return value

    @field_validator("disease")
    @classmethod
    def _known_disease(cls, id: str | None) -> str | None:
        return id and load_profile(id).id

    @field_validator("country")
    @classmethod
    def _known_country(cls, text: str | None) -> str | None:
        return text and country_id(text)

    @field_validator("age_bands")
    @classmethod
    def _bands(cls, labels: tuple[str, ...]) -> tuple[str, ...]:
        return tuple(map(_band_label, labels))

    @field_validator("seroprevalence")
    @classmethod
    def _shares_by_band(cls, shares: dict[str, float]) -> dict[str, float]:
        return {_band_label(label): share for label, share in shares.items()}

    @field_validator("overrides")
    @classmethod
    def _parameters(cls, given: dict[str, Any]) -> dict[str, Any]:
        parameters, overrides = overridable(), dict[str, Any]()
        for path, value in given.items():
            name, *entries = path.split(".")
            if name not in parameters:
                close = get_close_matches(name, parameters, 1)
                remedy = f"Is it {close[0]}?" if close else "`vaxdash parameters` lists them."
                raise ValueError(f"there is no parameter {name[:60]!r}. {remedy}")
            overrides[name] = _with_entry(overrides.get(name, parameters[name].value), entries[:4], value)
        Assumptions.with_overrides(split_overrides(overrides)[1])
        return overrides

    @classmethod
    def from_json(cls, data: bytes, source: str) -> Self:
        try:
            text = as_utf8(data, source)[0]
        except ChoiceError:
            raise InputError(f"{source} is in an encoding other than UTF-8. Save it again as UTF-8.") from None
        try:
            fields = json.loads(text)
        except (ValueError, RecursionError) as error:
            place = f" at line {error.lineno}" if isinstance(error, json.JSONDecodeError) else ""
            raise InputError(f"{source} is not valid JSON{place}. Compare it with the example's settings.") from None
        if not isinstance(fields, dict) or fields.get("version") != 1:
            raise InputError(f'{source} is not a settings file that this vaxdash reads. It needs "version": 1.')
        with plain_errors():
            return cls.model_validate(fields)

    def as_json(self) -> dict[str, Any]:
        """As a settings file holds them."""
        fields = self.model_dump(mode="json", exclude_defaults=True, exclude={"files"})
        return {"version": self.version, **fields, "files": {name: said.as_json() for name, said in self.files.items()}}

    def changed(self, /, **values: Any) -> Self:
        """With these values, leaving out any that is None. Tables of values are merged."""
        fields = self.model_dump(exclude_defaults=True)
        for name, value in values.items():
            if value is not None:
                earlier = fields.get(name)
                fields[name] = earlier | value if isinstance(value, dict) and isinstance(earlier, dict) else value
        with plain_errors():
            return self.model_validate(fields)

    def for_build(self, name: str, start: date, end: date, notes: tuple[Note, ...]) -> FitSettings:
        shared = {"disease", "total_deaths", "long_term_care_death_share", "confirmed_cases", "deaths_among_confirmed"}
        return FitSettings(
            name=self.name or name,
            start=start,
            end=end,
            age_bands=tuple(map(AgeBand.from_label, self.age_bands)) or None,
            country=self.country or None,
            notes=notes,
            **self.model_dump(include={*shared, "seroprevalence", "back_test_split", "quota", "overrides", "sources"}),
        )


def override_value(text: str) -> Any:
    """A typed value: JSON where it is that, and otherwise the text."""
    try:
        return json.loads(text)
    except (ValueError, RecursionError):
        return text.strip()


def _with_entry(whole: Any, entries: list[str], value: Any) -> Any:
    if not entries:
        return value
    table = whole if isinstance(whole, dict) else {}
    return {**table, entries[0]: _with_entry(table.get(entries[0]), entries[1:], value)}


def _band_label(text: str) -> str:
    band = age_band(text)
    if band is None:
        raise ValueError(f"{text[:40]!r} is not an age band. Write it like 20-29 or 80+.")
    return band.label
