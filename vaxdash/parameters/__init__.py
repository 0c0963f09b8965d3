"""Parameters as data: each has a value, a unit, a source and a status, in a TOML file beside this one."""

from vaxdash.parameters.catalog import Parameter, load_parameters

__all__ = ["Parameter", "load_parameters"]
