"""Colours as Typst reads them: #rrggbb, or #rrggbbaa."""

import re
from collections.abc import Sequence

import numpy as np

from vaxdash.views.colours import INK

Colour = str

WHITE = "#ffffff"
_NAMED = {"white": WHITE, "black": "#000000", "transparent": "#ffffff00"}
_DARKEST_UNDER_INK = 0.23
"""The luminance at which white and ink stand out equally."""


def hexadecimal(colour: str) -> Colour:
    if re.fullmatch(r"#([0-9a-fA-F]{2}){3,4}", colour):
        return colour
    if re.fullmatch(r"#[0-9a-fA-F]{3}", colour):
        return "#" + "".join(digit * 2 for digit in colour[1:])
    if found := re.fullmatch(r"rgba?\((\d+), *(\d+), *(\d+)(?:, *([\d.]+))?\)", colour):
        red, green, blue, alpha = map(float, found.groups("1"))
        return _from_channels([red, green, blue, 255 * alpha])
    if colour in _NAMED:
        return _NAMED[colour]
    raise ValueError("a colour is written as #rrggbb, rgb(), rgba(), white, black or transparent")


def faded(colour: Colour, opacity: float) -> Colour:
    red, green, blue, alpha = _channels(colour)
    return _from_channels([red, green, blue, alpha * opacity])


def on_scale(stops: Sequence[tuple[float, Colour]], share: float) -> Colour:
    """Two stops at one place make a step."""
    places = [place for place, _ in stops]
    channels = zip(*(_channels(colour) for _, colour in stops), strict=True)
    return _from_channels([float(np.interp(share, places, channel)) for channel in channels])


def legible_on(colour: Colour) -> Colour:
    *channels, alpha = np.array(_channels(colour)) / 255
    over_white = 1 - alpha * (1 - np.array(channels))
    luminance = over_white**2.2 @ (0.2126, 0.7152, 0.0722)
    return INK if luminance > _DARKEST_UNDER_INK else WHITE


def _channels(colour: Colour) -> list[int]:
    return list(bytes.fromhex(colour[1:].ljust(8, "f")))


def _from_channels(channels: Sequence[float]) -> Colour:
    return "#" + bytes(round(channel) for channel in channels).hex().removesuffix("ff")
