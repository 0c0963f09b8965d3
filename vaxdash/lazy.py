"""Public names that load on first use, so that importing a package, and `vaxdash --help`, stay quick."""

import ast
from collections.abc import Callable
from importlib import import_module
from pathlib import Path
from typing import Any


def exports(init_file: str) -> tuple[list[str], Callable[[str], Any], Callable[[], list[str]]]:
    """A package's `__all__`, `__getattr__` and `__dir__`, from the imports in the `__init__.pyi` beside its file."""
    stub = ast.parse(Path(init_file).with_suffix(".pyi").read_text(encoding="utf-8"))
    imports = [statement for statement in stub.body if isinstance(statement, ast.ImportFrom)]
    homes = {alias.name: str(statement.module) for statement in imports for alias in statement.names}
    public = sorted(name for name, home in homes.items() if home != "vaxdash")

    def load(name: str) -> Any:
        if name not in homes:
            raise AttributeError(f"this package of vaxdash has no attribute {name!r}", name=name)
        if homes[name] == "vaxdash":
            return import_module(f"vaxdash.{name}")
        return getattr(import_module(homes[name]), name)

    return public, load, lambda: public
