import errno
import io
import os
import signal
import sys
import zipfile
from pathlib import Path

import pytest

from tests.support.processes import in_processes, limit_file_size
from tests.support.small_places import changed
from vaxdash.errors import InputError
from vaxdash.storage import catalog, store
from vaxdash.storage.archive import to_archive
from vaxdash.storage.folders import data_dir


def stored_files():
    return sorted(path.name for path in data_dir().rglob("*") if path.is_file())


def unpacked(data):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return b"".join(name.encode() + archive.read(name) for name in archive.namelist())


def test_an_administrators_jurisdiction_is_listed_and_an_upload_is_not(place):
    store.save_listed(place)
    upload = store.save_upload(changed(place, name="Private"))
    listed = catalog.list_jurisdictions()
    assert listed.iloc[1].tolist() == ["inventia", "Inventia (invented)", 3_900_000, 3]
    assert len(listed) == 53 + 210
    assert catalog.load_jurisdiction(upload.id).name == "Private"
    assert len(upload.id.removeprefix("upload-")) == 32
    assert store.save_upload(place).id != upload.id


def test_deleting_an_upload_takes_a_token_that_nothing_stored_or_exported_holds(place):
    upload = store.save_upload(place)
    assert upload.delete_token.encode() not in unpacked(store.path_of(upload.id).read_bytes())
    assert to_archive(catalog.load_jurisdiction(upload.id)) == to_archive(place)
    for wrong in ("", upload.id, upload.delete_token[:-1], store.save_upload(place).delete_token):
        with pytest.raises(InputError, match="not this upload's delete token"):
            store.delete_upload(upload.id, wrong)
    store.delete_upload(upload.id, f" {upload.delete_token}\n")
    with pytest.raises(InputError, match="There is no jurisdiction"):
        catalog.load_jurisdiction(upload.id)


def test_visitors_cannot_delete_what_is_listed_and_nobody_what_is_built_in(place):
    store.save_listed(place)
    with pytest.raises(InputError, match="Only an upload"):
        store.delete_upload(place.id, "")
    with pytest.raises(InputError, match="built in"):
        store.delete("california")


@pytest.mark.parametrize("id", ["", "../up", "a/b", "Capital", "x" * 65, "a\n", "upload-mine", "california", "us-tx"])
def test_an_unusable_id_stores_nothing(place, id):
    with pytest.raises(InputError, match="id"):
        store.save_listed(changed(place, id=id), overwrite=True)
    assert stored_files() == []


@pytest.mark.parametrize("id", ["nowhere", "../jurisdictions/california", "", "\0"])
def test_an_unknown_id_is_blamed_on_its_field(id):
    with pytest.raises(InputError, match="There is no jurisdiction") as refusal:
        catalog.load_jurisdiction(id)
    assert refusal.value.field == "jurisdiction"


def test_nothing_is_overwritten_unless_asked_and_a_replacement_is_seen_at_once(place):
    store.save_listed(place)
    key, hazard = catalog.content_key(place.id), catalog.load_hazards(place.id).daily_hazard
    doubled = changed(place, deaths=2 * place.deaths)
    with pytest.raises(InputError, match="--overwrite"):
        store.save_listed(doubled)
    assert catalog.content_key(place.id) == key
    assert in_processes(lambda: store.save_listed(doubled, overwrite=True)) == [0]
    assert catalog.content_key(place.id) != key
    assert catalog.load_hazards(place.id).daily_hazard == pytest.approx(2 * hazard)


def test_of_two_fits_at_once_exactly_one_is_stored(place):
    def save(name):
        store.check_new_id = lambda *arguments: None  # Both have passed the early check.
        try:
            store.save_listed(changed(place, name=name))
        except InputError:
            sys.exit(2)

    codes = in_processes(lambda: save("First"), lambda: save("Second"))
    assert sorted(codes) == [0, 2]
    assert catalog.load_jurisdiction(place.id).name == ("First", "Second")[codes.index(0)]
    assert stored_files() == ["inventia.vaxdash.zip"]


def test_a_reader_never_sees_part_of_a_replacement(place):
    store.save_listed(changed(place, name="1"))

    def write():
        for times in range(1, 20):
            store.save_listed(changed(place, name=str(times), deaths=times * place.deaths), overwrite=True)

    def read():
        for _ in range(200):
            found = catalog.load_jurisdiction(place.id)
            assert found.deaths.sum() == pytest.approx(int(found.name) * place.deaths.sum())

    assert in_processes(write, read) == [0, 0]


def test_a_process_killed_while_writing_leaves_the_old_version_and_its_draft_is_swept(place):
    store.save_listed(place)

    def die():
        limit_file_size(2000, fatal=True)
        store.save_listed(changed(place, name="New"), overwrite=True)

    assert in_processes(die) == [-signal.SIGXFSZ]
    assert catalog.load_jurisdiction(place.id).name == place.name
    assert len(catalog.list_jurisdictions()) == 53 + 210
    (draft,) = store.listed_folder().glob("*.draft")
    os.utime(draft, (0, 0))
    store.save_listed(place, overwrite=True)
    assert stored_files() == ["inventia.vaxdash.zip"]


def test_a_full_disk_is_reported_and_loses_nothing(place):
    store.save_listed(place)

    def fill():
        limit_file_size(2000)
        with pytest.raises(InputError, match=r"Nothing was stored.*has room"):
            store.save_listed(changed(place, name="New"), overwrite=True)

    assert in_processes(fill) == [0]
    assert catalog.load_jurisdiction(place.id).name == place.name
    assert stored_files() == ["inventia.vaxdash.zip"]


def refuse(*arguments, **settings):
    raise OSError(errno.EROFS, "Read-only file system")


def test_a_read_only_folder_is_reported(place, monkeypatch):
    monkeypatch.setattr(Path, "mkdir", refuse)
    with pytest.raises(InputError, match="Nothing was stored: Read-only file system"):
        store.save_upload(place)


def test_a_drive_without_hard_links_works(place, monkeypatch):
    monkeypatch.setattr(os, "link", refuse)
    assert catalog.load_jurisdiction(store.save_upload(place).id).name == place.name


def test_uploads_stop_when_their_space_is_full(place, monkeypatch):
    monkeypatch.setenv("VAXDASH_UPLOAD_SPACE_MB", "0")
    with pytest.raises(InputError, match="space for uploads is full"):
        store.save_upload(place)


def test_a_damaged_file_spoils_only_itself_and_can_be_deleted(place):
    store.save_listed(place).write_bytes(b"damaged")
    assert len(catalog.list_jurisdictions()) == 52 + 210
    with pytest.raises(InputError, match=r"'inventia' cannot be opened.*damaged"):
        catalog.load_jurisdiction(place.id)
    store.delete(place.id)
    assert stored_files() == []
