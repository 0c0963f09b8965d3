"""The Python interface for fitting a jurisdiction to your own files, as `vaxdash fit` does."""

from collections.abc import Sequence

from vaxdash.intake.corrections import Corrections
from vaxdash.intake.fit.files import fit_files, read_files
from vaxdash.intake.fit.settings import FitOptions
from vaxdash.intake.reading import InputFile
from vaxdash.risk.jurisdiction import Jurisdiction
from vaxdash.storage.shapes import with_map_note
from vaxdash.storage.store import check_new_id, save_listed

__all__ = ["Corrections", "FitOptions", "InputFile", "fit", "read_files"]


def fit(
    id: str, files: Sequence[InputFile], options: FitOptions | None = None, overwrite: bool = False
) -> Jurisdiction:
    """Fit a jurisdiction, and store it under `id` for any `Scenario` to name. Its `notes` say what was assumed."""
    check_new_id(id, overwrite)
    jurisdiction = with_map_note(fit_files(id, files, options))
    save_listed(jurisdiction, overwrite)
    return jurisdiction
