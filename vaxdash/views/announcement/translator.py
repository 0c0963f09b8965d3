"""One language's messages, plurals, numbers, ages, dates and names."""

import io
from collections.abc import Sequence
from datetime import date
from functools import cache
from gettext import GNUTranslations, NullTranslations

from babel import Locale
from babel.core import get_global
from babel.dates import format_date
from babel.lists import format_list
from babel.messages.mofile import write_mo
from babel.messages.pofile import read_po
from babel.numbers import format_decimal, format_percent
from babel.units import format_unit

from vaxdash.age_spans import in_months
from vaxdash.languages import ENGLISH, FOLDER


@cache
def _catalogue(language: str) -> NullTranslations:
    if language == ENGLISH:
        return NullTranslations()
    compiled = io.BytesIO()
    with (FOLDER / f"{language}.po").open("rb") as source:
        write_mo(compiled, read_po(source))
    compiled.seek(0)
    return GNUTranslations(compiled)


def N_(message: str) -> str:  # noqa: N802 - the name by which gettext's tools find it
    """Marks a message that is translated later."""
    return message


def rounded(amount: float, figures: int = 3) -> int:
    """A whole number, to so many significant figures."""
    return round(float(f"{amount:.{figures}g}"))


class Translator:
    """Values are put into a message after it is translated, so a user's text is never looked up or read as a format."""

    def __init__(self, language: str) -> None:
        self.language, self._messages = language, _catalogue(language)
        self.locale = Locale.parse("en_GB" if language == ENGLISH else language)

    def gettext(self, message: str, **values: str) -> str:
        return self._messages.gettext(message).format(**values)

    def ngettext(self, singular: str, plural: str, count: int, **values: str) -> str:
        return self._messages.ngettext(singular, plural, count).format(count=self.number(count), **values)

    def number(self, value: float) -> str:
        return format_decimal(value, locale=self.locale)

    def percent(self, share: float) -> str:
        """Whole from 10% up, and never rounded to all or nothing."""
        if abs(share) < 1e-9:
            share = 0
        elif abs(share) < 0.0005:
            share = float(f"{share:.1g}")
        elif share < 1:
            share = round(share, 3) if abs(share) < 0.0995 else min(round(share, 2), 0.99)
        return format_percent(round(share, 9), locale=self.locale, decimal_quantization=False)

    def age(self, years: float) -> str:
        months = in_months(years)
        return self._amount(years, "duration-year") if months is None else self.months(months)

    def months(self, months: float) -> str:
        return self._amount(months, "duration-month")

    def _amount(self, amount: float, unit: str) -> str:
        return format_unit(amount if amount % 1 else int(amount), unit, locale=self.locale)

    def day(self, day: date) -> str:
        return format_date(day, "long", self.locale)

    def listing(self, items: Sequence[str]) -> str:
        return format_list(items, locale=self.locale)

    def country(self, code: str, english: str) -> str:
        """From its three-letter code."""
        short = get_global("territory_aliases").get(code.upper(), [""])[0]
        return english if self.language == ENGLISH else str(self.locale.territories.get(short, english))
