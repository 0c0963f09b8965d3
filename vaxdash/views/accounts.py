"""Where every count of a file went, as a table."""

from vaxdash.intake.accounts import Account
from vaxdash.views.base import TextTable


def account_table(account: Account, identifier: str = "account") -> TextTable:
    """The file's total, each thing that is left out of it, and what is used."""
    changes = dict(account.left_out)
    if account.unexplained:
        changes["Not explained: check the file"] = account.unexplained
    rows = [(reason, f"{'−' if count > 0 else '+'} {abs(count):,.0f}") for reason, count in changes.items()]
    hidden = f", and up to {account.suppressed:,.0f} more that are suppressed" if account.suppressed else ""
    rows = [("In the file", f"{account.total:,.0f}"), *rows, (f"Used{hidden}", f"{account.used:,.0f}")]
    caption = f"Where the file's {account.of} go."
    return TextTable(identifier, caption, ("Rows", account.of.capitalize()), rows, marked=len(rows) - 1)
