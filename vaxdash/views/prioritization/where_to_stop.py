"""Where to stop: what each row of a plan is worth on its own, since a programme's average hides its last doses."""

import math
from collections.abc import Callable

import numpy as np
import pandas as pd

from vaxdash.ages import AgeBand
from vaxdash.arrays import Floats, Integers, ratio, running_total
from vaxdash.cached import cached_property
from vaxdash.economics.plan_value import Doses, plan_value
from vaxdash.phrases import count, counted, listing
from vaxdash.prioritization.evaluation import Planner
from vaxdash.prioritization.outcomes import Outcome
from vaxdash.prioritization.plans.strategies import Tiering
from vaxdash.prioritization.result import Result
from vaxdash.prioritization.transmission.model import TransmissionModel
from vaxdash.views.base import Chart, TextTable, axis, figure, line, marker_line, values
from vaxdash.views.colours import MUTED, STRATEGY_STYLES
from vaxdash.views.prioritization.allocation_list import named_tiers
from vaxdash.views.prioritization.labels import region_word
from vaxdash.views.prioritization.orders import MOST_REGIONS_IN_BRIEF
from vaxdash.views.prioritization.plan_list import listed_tiers
from vaxdash.views.prioritization.value import AVERTED, ScenarioPrices, doses_of

FEWEST_PEOPLE = 1e-6
OWN_RATES = "It rests on the disease's usual rates of admission, which can halve in a year: give your own if you can."


class WhereToStop:
    """A row is a line of the plan, or one age band of a line that goes from the oldest down.

    Its figures are for vaccinating all its people at the start, whether or not the supply reaches them, with the
    product of which there are most doses. Under transmission, rows are added in their order.
    """

    def __init__(self, result: Result) -> None:
        self.result, self.money = result, ScenarioPrices(result.settings)
        settings, table = result.settings, result.table
        queue, named = result.plans[result.scenario.strategy].order, named_tiers(result)
        people = (table.people if queue.rows > len(table.block_people) else table.block_people) * settings.offered
        sizes = np.bincount(named.tier.ravel(), people.ravel(), len(named.names))
        turns = np.bincount(
            named.tier.ravel(), (people * (queue.slot % queue.lines.sizes.shape[1])).ravel(), len(sizes)
        )
        order = [tier for tier in np.argsort(ratio(turns, sizes), kind="stable") if sizes[tier] > FEWEST_PEOPLE]
        row_of_tier = np.full(len(sizes), len(order))
        row_of_tier[order] = np.arange(len(order))
        self._row: Integers = row_of_tier[named.tier]
        self._people = people
        self.names = [named.eligible[tier] + self._where(row) for row, tier in enumerate(order)]
        self.people = self._by_row(people)
        self.vaccinated = self._by_row(people * result.plans[result.scenario.strategy].coverage())
        campaign = settings.campaign
        delivered = np.bincount([lot.product for lot in campaign.lots], [lot.doses for lot in campaign.lots], 1)
        self._product = campaign.products[int(delivered.argmax())]

    def _where(self, row: int) -> str:
        """The regions of a row that belongs to a line which names some."""
        table, lines = self.result.table, [tier for tier in listed_tiers(self.result) or () if tier.regions]
        if not lines:
            return ""
        people = table.total_by("region", self._people * (self._row == row))
        held = {region for region, size in zip(table.levels("region"), people, strict=True) if size > 0}
        if not any(held <= set(line.regions) for line in lines):
            return ""
        if len(held) > MOST_REGIONS_IN_BRIEF:
            return f" in {len(held)} {region_word(table.jurisdiction, True)}"
        return f" in {listing(sorted(map(table.place.region_name, held)))}"

    def _by_row(self, amounts: Floats) -> Floats:
        return np.bincount(self._row.ravel(), amounts.ravel(), len(self.names) + 1)[:-1].astype(float)

    @property
    def _ages(self) -> list[str]:
        bands, age = (
            self.result.table.place.population.ages,
            np.broadcast_to(self.result.table.position("age"), self._row.shape),
        )
        held = (age[(self._row == row) & (self._people > 0)] for row in range(len(self.names)))
        return [AgeBand(bands[ages.min()].low, bands[ages.max()].high).label for ages in held]

    @cached_property
    def _averted(self) -> tuple[dict[Outcome, Floats], dict[Outcome, Floats] | None]:
        """By row, in all and under transmission by direct protection alone."""
        settings, scenario = self.result.settings, self.result.settings.asked
        own = scenario.products.get(self._product.name)
        at_once: dict[str, object] = {
            "per_week": None,
            "deliveries": None,
            "doses": None,
            "budget": None,
            "quota": 0,
            "reserve": 0,
            "first_groups": (),
            "strategy": "random",
        }
        ages = settings.age_limits
        at_once |= {
            "minimum_age": ages.start,
            "maximum_age": None if settings.ages.high is None else ages.end,
            "products": {},
        }
        at_once |= {} if own is None or own.efficacy is None else {"efficacy": own.efficacy}
        planner = Planner(self.result.table, scenario.replace(**at_once), keep=True)
        plans, edges = (
            {0: planner.ranked(Tiering(len(self._row), self._row, len(self.names) + 1, ranked=0))},
            {0: running_total(self.people)},
        )
        whole = {outcome: np.diff(curve[0]) for outcome, curve in planner.model.curves(plans, edges, AVERTED).items()}
        if planner.transmission_model is None:
            return whole, None
        direct = planner.transmission_model.curves(plans, edges, AVERTED, direct_only=True)
        return whole, {outcome: np.diff(curve[0]) for outcome, curve in direct.items()}

    @property
    def _price(self) -> float:
        return self.money.prices.price if self._product.price is None else self._product.price

    def _valued(self, averted: dict[Outcome, Floats]) -> dict[str, Floats]:
        given = self.people * self._product.doses_per_person
        bought = given / (1 - self.result.scenario.wastage)
        admissions, deaths, dalys = (averted[outcome] for outcome in AVERTED)
        valued = plan_value(Doses(given, bought, bought * self._price), admissions, deaths, dalys, self.money.prices)
        return {
            "needed_per_admission": ratio(self.people, admissions, np.inf),
            "needed_per_death": ratio(self.people, deaths, np.inf),
            "break_even_price": valued["break_even_price"],
            "net_cost_per_daly": valued["net_cost_per_daly_averted"],
            "net_benefit_of_all": valued["net_benefit"],
        }

    def _net_benefit(self) -> Floats:
        """By row: that of the doses that the plan gives, with the programme's cost shared by head."""
        result, prices = self.result, self.money.prices
        plan, model = result.plans[result.scenario.strategy], result.model
        if isinstance(model, TransmissionModel):
            curves = model.curves({0: plan}, {0: running_total(self.vaccinated)}, AVERTED)
            averted = {outcome: np.diff(curve[0]) for outcome, curve in curves.items()}
        else:
            direct = Planner(result.table, result.settings.asked, keep=True).direct
            averted = {
                outcome: sum(
                    (
                        self._by_row(gain.for_units(len(coverage)) * coverage)
                        for gain, coverage in zip(
                            direct.gain_by_day(outcome), direct.coverage_by_day(plan), strict=True
                        )
                    ),
                    np.zeros(len(self.names)),
                )
                for outcome in AVERTED
            }
        doses, share = doses_of(result.settings, prices), ratio(self.vaccinated, self.vaccinated.sum())
        admissions, deaths, dalys = (averted[outcome] for outcome in AVERTED)
        return plan_value(Doses(*(amount * share for amount in doses)), admissions, deaths, dalys, prices)[
            "net_benefit"
        ]

    @cached_property
    def frame(self) -> pd.DataFrame:
        """`net_benefit` is of those whom the supply reaches, and adds up to the programme's. No limit is infinite."""
        whole, direct = self._averted
        valued = self._valued(whole)
        columns = {
            "line": self.names,
            "ages": self._ages,
            "people": self.people,
            "vaccinated": self.vaccinated,
        } | valued
        columns["net_benefit"] = self._net_benefit()
        if direct is not None:
            columns |= {f"{name}_direct": amounts for name, amounts in self._valued(direct).items()}
        return pd.DataFrame(columns)

    def _rows_worth_it(self, column: str) -> int:
        return int(running_total(self.frame[column].to_numpy()).argmax())

    @property
    def rows_worth_it(self) -> int | None:
        """How many rows, from the first, give the greatest summed net benefit. None where there may be no verdict."""
        return self._rows_worth_it("net_benefit_of_all") if self.money.allows_verdict and self.names else None

    def _stop_words(self, rows: int) -> str:
        if rows in (0, len(self.names)):
            return "to the end of this plan" if rows else "nowhere"
        who, people = self.names[rows - 1], counted(round(self.people[:rows].sum()), "person", rounded=True)
        return f"as far as {who[0].lower()}{who[1:]}: {people} in all"

    @property
    def verdict(self) -> str:
        if not self.names:
            return "Nobody is eligible and accepts"
        if not self.money.allows_break_even:
            return "How many must be vaccinated to prevent one admission, and one death"
        if (rows := self.rows_worth_it) is None:
            prices = self.frame["break_even_price"]
            if prices.max() < 0:
                return "Even a free dose is over the limit, in every row"
            best, over = self.names[int(prices.argmax())], int((prices < 0).sum())
            free = f". In {over} of the {len(prices)} rows, even a free dose is over the limit" if over else ""
            return f"A dose is worth up to {self.money.words(prices.max())}, for {best[0].lower()}{best[1:]}{free}"
        at_price = f"At {self.money.words(self._price)} a dose"
        if rows == 0:
            even_free = ". Even a free dose is over the limit" * bool(self.frame["break_even_price"].max() < 0)
            return f"{at_price}, this plan is not worth its cost, wherever it stops{even_free}"
        verdict = f"{at_price}, vaccination is worth its cost {self._stop_words(rows)}"
        if over := int((self.frame["net_benefit_of_all"][:rows] < 0).sum()):
            verdict += f", though {counted(over, 'row')} on the way {'is' if over == 1 else 'are'} over the limit"
        if self._averted[1] is not None and (direct := self._rows_worth_it("net_benefit_of_all_direct")) != rows:
            verdict += f". By direct protection alone, it is worth it {self._stop_words(direct)}"
        return verdict

    @property
    def notes(self) -> list[str]:
        scenario, notes = self.result.scenario, []
        if self.result.table.basis.from_profile and not scenario.admission_rates and self.money.allows_break_even:
            notes.append(OWN_RATES)
        if len(self.result.settings.campaign.products) > 1:
            notes.append(
                f"Rows are valued with {self._product.name or 'the main vaccine'}, the product with most doses."
            )
        return notes

    def table(self) -> TextTable:
        money, stop = self.money, self.rows_worth_it

        def needed(people: float) -> str:
            return count(people) if 0 < people < math.inf else "None prevented"

        def price(amount: float) -> str:
            return money.words(amount) if amount >= 0 else "Not even free"

        def per_daly(amount: float) -> str:
            if not math.isfinite(amount) or amount < 0:
                return "Saves money" if amount < 0 else "None averted"
            return money.beside(amount, money.prices.willingness_to_pay)[0]

        columns: dict[str, tuple[str, Callable[[float], str]]] = {
            "needed_per_admission": ("To prevent\nan admission", needed),
            "needed_per_death": ("To prevent\na death", needed),
        }
        columns |= {"break_even_price": ("Break-even price\nof a dose", price)} if money.allows_break_even else {}
        columns |= {"net_cost_per_daly": ("Net cost\nper DALY", per_daly)} if money.allows_verdict else {}
        rows = []
        for number, row in enumerate(self.frame.to_dict("records"), start=1):
            cells = [
                words(row[name]) + (f"\ndirect: {words(row[f'{name}_direct'])}" if f"{name}_direct" in row else "")
                for name, (_, words) in columns.items()
            ]
            is_last = number == stop and stop < len(self.names)
            rows.append(
                [
                    row["line"] + "\nWorth it as far as here" * is_last,
                    count(round(row["people"])),
                    count(round(row["vaccinated"])),
                    *cells,
                ]
            )
        return TextTable(
            "plan-lines",
            "Each row's figures are for vaccinating its people at the start, whether or not the supply reaches them. "
            "“To prevent” is the number needed to vaccinate.",
            ["Who", "People", "Reached", *(header for header, _ in columns.values())],
            rows,
            self.exported(),
            marked=stop - 1 if stop else None,
        )

    def exported(self) -> pd.DataFrame:
        """With the origin of the price, and missing values for figures that have no limit."""
        return self.frame.replace([np.inf, -np.inf], np.nan).assign(
            price=self._price, price_is=self.money.origin("price"), currency=self.money.prices.currency
        )

    def chart(self) -> Chart | None:
        """Break-even prices fall by orders of magnitude, so those far above the rest are cut off."""
        if not self.money.allows_break_even or not self.names:
            return None
        money, edges, stop = self.money, running_total(self.people), self.rows_worth_it
        across, colour = values(edges.repeat(2)[1:-1]), STRATEGY_STYLES[self.result.scenario.strategy][0]
        prices = self.frame["break_even_price"].to_numpy()
        hover = "%{x:,.3r} people: %{y:,.3r}"
        traces = [line("Break-even price", across, prices.repeat(2), colour, width=3, hovertemplate=hover)]
        if "break_even_price_direct" in self.frame:
            direct = self.frame["break_even_price_direct"].to_numpy().repeat(2)
            traces.append(line("By direct protection alone", across, direct, colour, "dot", hovertemplate=hover))
        if money.allows_verdict:
            traces.append(line("The price", [0, edges[-1]], [self._price] * 2, MUTED, "dash", hovertemplate=hover))
        tall = float(np.quantile(prices, 0.97, weights=self.people, method="inverted_cdf"))
        top, bottom = max(1.3 * tall, 1.5 * self._price * money.allows_verdict, 1e-9), min(1.1 * float(prices.min()), 0)
        up = axis(f"Price of a dose ({money.prices.currency})", range=[bottom, top])
        drawn = figure(traces, axis("People vaccinated, in the plan's order"), up, 320, showlegend=True)
        if stop is not None and 0 < stop < len(self.names):
            drawn["layout"] |= marker_line(float(edges[stop]), "Stop here")
        last = f"{money.words(prices[-1])} a dose" if prices[-1] >= 0 else "less than it costs to give"
        cut = " The highest rows are cut off; the table has them." * bool(prices.max() > top)
        return Chart(
            "price-by-people",
            f"The last row of the plan is worth {last}",
            f"The most that a dose may cost, row by row.{cut}",
            drawn,
            self.exported(),
        )
