import io
import zipfile
from dataclasses import replace
from pathlib import Path

import numpy as np
import orjson
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.support.tidy_tables import build, expected_deaths, population, ratios_of, summed
from vaxdash.errors import InputError
from vaxdash.storage.archive import MAX_ARCHIVE_BYTES, from_archive, pack, to_archive

SAMPLE = (Path(__file__).parents[1] / "samples" / "jurisdiction-v1.vaxdash.zip").read_bytes()


def edited(members=None, **fields):
    """The sample with members replaced (or removed, by None) and fields of its manifest changed."""
    with zipfile.ZipFile(io.BytesIO(SAMPLE)) as archive:
        content = {name: archive.read(name) for name in archive.namelist()}
    content["manifest.json"] = orjson.dumps(orjson.loads(content["manifest.json"]) | fields)
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in (content | (members or {})).items():
            if data is not None:
                archive.writestr(name, data)
    return stream.getvalue()


def test_a_jurisdiction_comes_back_exactly(place):
    copy = from_archive(to_archive(place), place.id)
    np.testing.assert_equal(vars(copy.population), vars(place.population))
    np.testing.assert_equal(copy.deaths, place.deaths)
    assert (copy.notes, copy.assumptions, copy.window_days) == (place.notes, place.assumptions, place.window_days)
    for name, check in place.checks.items():
        pd.testing.assert_frame_equal(copy.checks[name].table, check.table)
    assert to_archive(copy) == to_archive(replace(place, id="another"))


def test_the_smallest_jurisdiction_comes_back_too():
    place = build(summed(expected_deaths(), "age"), people=summed(population(), "age"))
    assert to_archive(from_archive(to_archive(place), "copy")) == to_archive(place)


def test_the_sample_of_version_1_still_opens():
    place = from_archive(SAMPLE, "sample")
    assert place.name == "Inventia (invented)"
    assert place.people == pytest.approx(3_900_000)
    assert place.population.groups == ("health_worker", "nursing_resident", "none")
    assert ratios_of(place).loc[("region", "Centre"), "value"] == pytest.approx(2, rel=0.1)


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"", "not a stored jurisdiction"),
        (SAMPLE[:-30], "not a stored jurisdiction"),
        (edited({"manifest.json": b"[]"}), "another format"),
        (edited({"people": None}), "it has no people"),
        (edited({"deaths": bytes(20_000_000)}), "unpacks to more than it should"),
        (edited({"checks.json": b" " * 20_000_000}), "unpacks to more than it should"),
        (edited({"deaths": bytes(16)}), "does not have the size"),
        (edited({"deaths": pack(np.full(60, np.nan))}), "impossible value"),
        (edited({"deaths": pack(np.full(60, -1.0))}), "impossible value"),
        (edited({"deaths": pack(np.zeros(60))}), "no deaths"),
        (edited({"prevalence": pack(np.full(60, 1.5))}), "impossible value"),
        (edited({"checks.json": b'{"incidence": {"statement": "", "columns": {"x": [1]}}}'}), "malformed"),
        (edited(version=3), "version 3 of the format.*Upgrade"),
        (edited(regions=["North", "North", "South"]), "repeated"),
        (edited(regions=[str(index) for index in range(50_000)]), "50,000 regions"),
        (edited(groups=["a", "b", "c"]), "lack 'none'"),
        (edited(ages=["0-19", "10-39", "40-59", "60-79", "80+"]), "overlap"),
        (edited(overrides={"efficacy": 7}), "efficacy"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_archive_is_refused_with_its_cause(data, message):
    with pytest.raises(InputError, match=message):
        from_archive(data, "bad")


def test_an_oversized_file_is_refused_unread():
    with pytest.raises(InputError, match="larger than 50 MB"):
        from_archive(bytes(MAX_ARCHIVE_BYTES + 1), "big")


@given(st.integers(0, len(SAMPLE) - 1), st.integers(1, 255))
def test_a_changed_byte_is_refused_or_changes_nothing(position, flip):
    data = bytearray(SAMPLE)
    data[position] ^= flip
    try:
        place = from_archive(bytes(data), "sample")
    except InputError:
        return
    assert to_archive(place) == to_archive(from_archive(SAMPLE, "sample"))
