"""Public names that load on first use, so that importing a package, and `vaxdash --help`, stay quick."""

from collections.abc import Callable, Mapping
from importlib import import_module
from typing import Any


def loader(package: str, homes: Mapping[str, str]) -> Callable[[str], Any]:
    """A module's `__getattr__`. `homes` gives the module of vaxdash that defines each name, or that is it."""

    def load(name: str) -> Any:
        if name not in homes:
            raise AttributeError(f"module {package!r} has no attribute {name!r}")
        home = import_module(f"vaxdash.{homes[name]}")
        return home if homes[name] == name else getattr(home, name)

    return load
