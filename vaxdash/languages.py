"""The languages of the announcement. English is in the code, and each other one is a gettext file in `locales/`."""

from pathlib import Path

ENGLISH = "en"
FOLDER = Path(__file__).with_name("locales")
LANGUAGES = (ENGLISH, *sorted(path.stem for path in FOLDER.glob("*.po")))


def known_language(code: str) -> str:
    for language in LANGUAGES:
        if code.strip().casefold() == language.casefold():
            return language
    raise ValueError(f"there is no announcement in {code[:20]!r}. Use one of {', '.join(LANGUAGES)}.")
