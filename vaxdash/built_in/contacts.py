"""Building `precomputed/contacts/` from the matrices of Mistry et al. (2021)."""

from pathlib import Path

import numpy as np

from vaxdash.built_in.countries import people_by_band
from vaxdash.built_in.files import read_reference, write_arrays, write_manifest
from vaxdash.places.contacts import SETTINGS, mixing_rates
from vaxdash.places.countries import YEARS

SOURCES = (
    "Contacts: Mistry et al. (2021), Nat Commun 12:323, doi:10.1038/s41467-020-20544-y (Apache-2.0; see LICENSE)",
    "Countries' ages: United Nations, World Population Prospects 2024 (CC BY 3.0 IGO)",
)
CHANGES = (
    "Single years were joined into five-year bands, and each setting was multiplied by the authors' weight. Contacts "
    "were then divided by the contact's share of the population, and made reciprocal."
)


def precompute_contacts(reference: Path, out: Path) -> None:
    matrices = read_reference(reference, "data/contacts/mistry2021.csv.gz").sort_values(["place", "age", "contact_age"])
    ages = read_reference(reference, "data/contacts/populations.csv.gz").query("source == 'mistry2021'")
    world = read_reference(reference, "data/world/population.csv.gz").query(f"year == {YEARS[0]}")
    names = ages.groupby("place")["name"].first().str.replace("_", " ").to_dict()
    shares = ages.pivot_table("share", "place", "age").loc[list(names)].to_numpy()
    bands = shares.shape[1]
    contacts = matrices[list(SETTINGS)].to_numpy().reshape(len(names), bands, bands, -1).transpose(0, 3, 1, 2)
    countries = [key for key in names if not str(key).startswith("US-")]
    people = np.array([people_by_band(world[world["iso3"] == key]).sum(axis=1) for key in countries])
    write_arrays(
        out / "matrices.npz",
        rates=mixing_rates(contacts, shares[:, None, None, :]),
        shares=shares,
        country_ages=people / people.sum(axis=1, keepdims=True),
    )
    description = "Reciprocal mixing rates by setting, for each US state, Puerto Rico and 34 countries."
    write_manifest(out, description, SOURCES, changes=CHANGES, places=names, countries=countries)
