"""Who should get scarce vaccine first, what that is worth, and what vaccination has already prevented."""

from vaxdash.errors import InputError
from vaxdash.version import __version__

__all__ = ["InputError", "__version__"]
