"""Who should get scarce vaccine first, what that is worth, and what vaccination has already prevented.

    import vaxdash
    vaxdash.compare(vaxdash.Scenario(quota=5_000_000, efficacy=0.95))

The other two models are in `vaxdash.economics` and `vaxdash.impact`, fitting in `vaxdash.own_data`, and briefings in
`vaxdash.report`.
"""

from vaxdash.lazy import exports

__all__, __getattr__, __dir__ = exports(__file__)
