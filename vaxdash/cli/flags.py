"""Flags that set a field of a scenario."""

from typing import Any

import typer

SCENARIO_PANEL = "Scenario (flags override the file)"


def setting(form: str, explanation: str) -> Any:
    """Every value is taken as text, so that the scenario's own model alone decides what is valid."""
    return typer.Option(None, metavar=form, help=explanation, rich_help_panel=SCENARIO_PANEL)
