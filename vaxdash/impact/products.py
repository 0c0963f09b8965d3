"""Vaccine products, and draws of the uncertain parameters."""

import zlib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cache, lru_cache

import numpy as np

from vaxdash.ages import AgeBand
from vaxdash.arrays import Floats, Integers
from vaxdash.impact.defaults import default

AGAINST = {"case": "infection", "delta": "infection with Delta", "hosp": "hospitalization", "death": "death"}
MRNA = "mrna"
"""Doses of Pfizer and Moderna that the data do not tell apart."""


@dataclass(frozen=True)
class UncertainShare:
    """An uncertain share: a beta distribution, or with no `size` (alpha + beta) a fixed value."""

    mean: float
    size: float | None = None

    @classmethod
    def beta(cls, alpha: float, beta: float) -> "UncertainShare":
        return cls(alpha / (alpha + beta), alpha + beta)


@dataclass(frozen=True)
class ParameterDraws:
    """Parameters of one `family` are quantiles at the same random number, so they rise and fall together."""

    count: int
    seed: int = 0
    supplied: Mapping[str, Floats] = field(default_factory=dict)
    """Ready-made draws by parameter name, which take the place of fresh ones."""

    def of(self, name: str, share: UncertainShare, family: str) -> Floats:
        if name in self.supplied:
            return self.supplied[name][: self.count]
        return _quantiles(share, family, self.count, self.seed)


@lru_cache(maxsize=128)
def _quantiles(share: UncertainShare, family: str, count: int, seed: int) -> Floats:
    from scipy.special import betaincinv

    if share.size is None:
        return np.full(count, share.mean)
    random = np.random.default_rng([seed, zlib.crc32(family.encode())])
    stratified = (random.permutation(count) + random.random(count)) / count
    return np.asarray(betaincinv(share.mean * share.size, (1 - share.mean) * share.size, stratified))


@dataclass(frozen=True)
class Product:
    label: str
    code: str
    """Its part of a parameter's name: the P of `case_P1`."""
    completion: float
    """The share who go on to later doses. The rest keep the first stage's effectiveness."""
    stages: Mapping[str, Mapping[int, UncertainShare]]
    """For each key of `AGAINST` that is known: effectiveness from each week after the first dose, in order."""

    def effectiveness(self, against: str, draws: ParameterDraws) -> tuple[Integers, Floats]:
        """Each stage's first week, and by stage and draw the share of recipients protected."""
        against = against if against in self.stages else "case"
        stages = self.stages[against]
        shares = {f"{against}_{self.code}{number}": share for number, share in enumerate(stages.values(), start=1)}
        levels = np.array([draws.of(name, share, self.code) for name, share in shares.items()])
        return np.array(list(stages)), (1 - self.completion) * levels[0] + self.completion * levels


@cache
def known_products() -> Mapping[str, Product]:
    def stages(name: str) -> dict[int, UncertainShare]:
        return {int(week.removeprefix("week_")): UncertainShare.beta(*shape) for week, shape in default(name).items()}

    return {
        name: Product(name.title(), name[0].upper(), completion, {kind: stages(f"{name}_{kind}") for kind in AGAINST})
        for name, completion in default("completion").items()
    }


def subclinical_shares() -> dict[str, UncertainShare]:
    """By parameter name, such as `sub_19_59`, from the youngest ages up."""
    return {
        f"sub_{ages.replace('-', '_').removesuffix('+')}": UncertainShare.beta(*shape)
        for ages, shape in default("subclinical").items()
    }


def age_weights(band: AgeBand, labels: Iterable[str]) -> Floats:
    """How `band` divides among a parameter's age bands, by years of age. Younger ages count with the first of them."""
    weights = np.array([band.share_within(AgeBand.from_label(label)) for label in labels])
    weights[0] += 1 - weights.sum()
    return weights
