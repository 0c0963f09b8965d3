"""The sensitivity analyses by name. Each changes the main analysis in one respect."""

from dataclasses import dataclass
from datetime import date

from vaxdash.ages import AgeBand
from vaxdash.errors import InputError
from vaxdash.impact.defaults import MODELS, ImpactModel
from vaxdash.phrases import day_text, listing

_PLAIN: dict[str, tuple[tuple[ImpactModel, ...], str]] = {
    "base": (MODELS, "Main analysis"),
    "age_eligibility": (MODELS, "Count from each age's eligibility"),
    "delta_ve": (("alternative",), "Vaccines weaker against Delta"),
    "waning_natural": (("alternative",), "Immunity from infection wanes"),
    "severe_ve": (("alternative",), "Effectiveness against severe illness"),
    "literature_risk": (MODELS, "Risks from the literature"),
}
_FORMS = ("start_2021-01-03", "reference_0-17", "child_delta_0.9")


@dataclass(frozen=True)
class Variant:
    name: str
    models: tuple[ImpactModel, ...]
    label: str
    start: date | None = None
    reference: AgeBand | None = None
    child_factor: float | None = None

    @classmethod
    def named(cls, name: str) -> "Variant":
        if name in _PLAIN:
            return cls(name, *_PLAIN[name])
        kind, _, value = name.rpartition("_")
        try:
            if kind == "start":
                day = date.fromisoformat(value)
                return cls(f"start_{day}", ("primary",), f"Count from {day_text(day)}", start=day)
            if kind == "reference":
                ages = AgeBand.from_label(value)
                return cls(f"reference_{ages.label}", ("primary",), f"Compare with ages {ages.label}", reference=ages)
            if kind == "child_delta" and 0.1 <= (factor := float(value)) <= 10:
                label = f"Delta infects children {'more' if factor < 1 else 'less'} (×{factor:g})"
                return cls(f"child_delta_{factor:g}", ("primary",), label, child_factor=factor)
        except ValueError:
            pass
        raise InputError(
            f"{name[:40]!r} is not an analysis. Use {', '.join(_PLAIN)}, or one like {listing(_FORMS, 'or')}.",
            "variant",
        )

    def check_model(self, model: ImpactModel) -> None:
        if model not in self.models:
            raise InputError(
                f"“{self.label}” belongs to the {self.models[0]} model. Choose that model, or another analysis.",
                "variant",
            )


def plain_variants(model: ImpactModel) -> list[str]:
    return [name for name, (models, _) in _PLAIN.items() if model in models]
