"""What vaccination is worth: the Markov cohort model of Kohli et al. (2020).

    from vaxdash.economics import EconomicScenario, analyse, evaluate, probabilistic

    scenario = EconomicScenario(price=50, strategy="risk", supply="low")
    evaluate(scenario)                   # tier, quantity, value
    analysis = analyse(scenario)
    analysis.overall.break_even_price
    probabilistic(analysis).summary()    # net benefit, with its interval

The names in `__all__` are public. `docs/value-for-money.md` describes them.
"""

from vaxdash.lazy import exports

__all__, __getattr__, __dir__ = exports(__file__)
