"""What vaccination has already prevented, by the two models of Tan et al. (2022).

from vaxdash import impact
impact.estimate().table()                                # California, primary model
data = impact.read_data("our-files/")
impact.estimate(impact.ImpactScenario(model="alternative"), data).table()
"""

from vaxdash.lazy import exports

__all__, __getattr__, __dir__ = exports(__file__)
