"""Numbers and lists as a reader wants them, the same on the page, in the briefing and in the terminal."""

import math
from collections.abc import Sequence
from datetime import date


def number(value: float, figures: int = 3) -> str:
    """Round to significant figures, with thousands separators: 8,660, 12.4, 0.031."""
    if not math.isfinite(value):
        return "n/a"
    if abs(value) < 0.005:
        return "0"
    rounded = float(f"{value:.{figures}g}")
    decimals = min(max(figures - 1 - math.floor(math.log10(abs(rounded))), 0), 3)
    text = f"{rounded:,.{decimals}f}"
    return text.rstrip("0").rstrip(".") if decimals else text


def count(value: float, figures: int = 3, whole: bool = True) -> str:
    """Like `number`, with large values in words: 5.0 million, 1.83 million, 8,660.

    People are `whole` from ten up.
    """
    if math.isfinite(value) and abs(value) >= 1e15:
        return f"{'under -' if value < 0 else 'over '}1,000 trillion"
    for size, word in ((1e12, "trillion"), (1e9, "billion"), (1e6, "million")):
        if math.isfinite(value) and abs(float(f"{value:.{figures}g}")) >= size:
            text = number(value / size, figures)
            return f"{text}.0 {word}" if len(text.lstrip("-")) == 1 else f"{text} {word}"
    return number(round(value) if whole and 10 <= abs(value) < 100 else value, figures)


def percent(share: float, decimals: int = 0) -> str:
    """A share from 0 to 1 as a percentage."""
    return f"{100 * share:z.{decimals}f}%" if math.isfinite(share) else "n/a"


def typed_percent(share: float) -> str:
    """A share that somebody set, with every decimal that they gave it: 95%, 0.25%."""
    return f"{100 * share:z,.6g}%"


def counted(amount: float, noun: str, rounded: bool = False) -> str:
    """An amount with its noun in the right number: 1 dose, 2.5 days, 5,000,000 people, or `rounded`, 5.0 million."""
    text = count(amount) if rounded else f"{amount:,.12g}"
    return f"{text} {noun if text == '1' else 'people' if noun == 'person' else noun + 's'}"


def dollars(value: float, figures: int = 3) -> str:
    if not math.isfinite(value):
        return "n/a"
    text = count(abs(value), figures, whole=False)
    sign = "-" if value < 0 and text != "0" else ""
    if text.startswith("over "):
        return f"{'under' if sign else 'over'} {sign}${text.removeprefix('over ')}"
    return f"{sign}${text}"


def day_text(day: date) -> str:
    return f"{day.day} {day:%B %Y}"


def listing(items: Sequence[str], last: str = "and") -> str:
    """Join items as in a sentence: a, b and c."""
    return "".join(items) if len(items) < 2 else f"{', '.join(items[:-1])} {last} {items[-1]}"
