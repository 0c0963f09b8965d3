"""What a reader must know about one analysis: the sentences of `Analysis.warnings`."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from vaxdash.economics.defaults import BANDS, TARGET_GROUPS, WEEKS
from vaxdash.phrases import count, listing, percent

if TYPE_CHECKING:
    from vaxdash.economics.analysis import Analysis


def cautions(analysis: "Analysis") -> Iterator[str]:
    yield from _place(analysis)
    yield from _supply(analysis)
    yield from _population(analysis)
    if analysis.scenario.tree != "base":
        yield "This care tree is illustrative: it was calibrated to stand-ins for unpublished targets."


def _place(analysis: "Analysis") -> Iterator[str]:
    place = analysis.people_from
    if analysis.at_foreign_prices:
        yield f"Amounts that you did not give are US prices of 2020. They do not say what is worth it in {place}."
    if analysis.place_name:
        yield f"Only the number of people at each age comes from {place}, not its deaths, its health or its prices."
        if analysis.own_bands:
            yield f"At ages {listing(analysis.own_bands)}, your own numbers of people replace those of {place}."
    elif place:
        yield f"You gave the people at every age, so nothing here comes from {place}. Clear them to use its own."


def _supply(analysis: "Analysis") -> Iterator[str]:
    if doses := analysis.scenario.weekly_doses:
        in_all = count(analysis.run.inputs.supply[-1])
        start = f"{doses[0]:,.0f} in {'every week' if len(doses) == 1 else 'week 1'}"
        repeats = f" and {doses[-1]:,.0f} in every week from week {len(doses)}" if 1 < len(doses) < WEEKS else ""
        yield f"Your own weekly supply is used: {in_all} doses in the year, with {start}{repeats}."
    elif analysis.scenario.supply != "immediate":
        yield (
            "The low, medium and high supply curves are inferred: they were fitted to the paper's results, and do not "
            "describe real deliveries."
        )
    wanted, given = analysis.run.rollout.demand.sum(), analysis.overall.people_vaccinated
    if 0 < given < 0.995 * wanted:
        yield f"Supply runs short: {percent(1 - given / wanted)} of those who want a dose get none in the year."


def _population(analysis: "Analysis") -> Iterator[str]:
    scenario = analysis.scenario
    if scenario.has_own_population:
        attack_rates = "" if scenario.death_targets else "attack rates and "
        yield (
            f"Your population of {count(analysis.run.inputs.population.sum())} takes the US {attack_rates}shares of "
            "serious conditions, critical workers and nursing-home residents at each age. The named supplies give it "
            "as many doses a head as the US."
        )
    missing = [band for band in BANDS if band not in scenario.population]
    if scenario.population and missing:
        source = "the whole United States" if scenario.people is None else "their US share of your total"
        yield f"No population was given for ages {listing(missing)}, so those are the numbers for {source}."
    if scenario.people is not None and not missing:
        yield "Every age band has its own population, so the total that you gave is not used."
    if scenario.death_targets:
        others = [group for group in TARGET_GROUPS if group not in scenario.death_targets]
        rest = f" Ages {listing(others)} have no target, and keep the paper's rates." if others else ""
        yield f"Attack rates are calibrated to your death targets.{rest}"
