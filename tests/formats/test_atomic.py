import errno
import os
import sys

import pytest

from routeswarm.formats import atomic
from routeswarm.model.errors import InputError

posix = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX permissions, links and locks")


@pytest.fixture
def old(tmp_path):
    (tmp_path / "plan.csv").write_text("old")
    return tmp_path / "plan.csv"


def refused(path, words):
    before = sorted(path.parent.iterdir())
    with pytest.raises(InputError, match=words):
        atomic.write_text(path, "new")
    assert path.read_text() == "old"
    assert sorted(path.parent.iterdir()) == before


def test_a_read_only_file_stays(old):
    old.chmod(0o444)
    refused(old, "is read-only")


def test_a_full_disk_loses_nothing(old, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    refused(old, "disk is full")


@posix
def test_a_read_only_folder_is_named(old):
    old.parent.chmod(0o555)
    refused(old, "folder is read-only")
    old.parent.chmod(0o755)


@posix
@pytest.mark.parametrize("marker", [".~lock.plan.csv#", "~$plan.csv"])
def test_a_file_open_in_a_spreadsheet_stays(old, marker):
    old.with_name(marker).touch()
    refused(old, "open in another program")


@posix
def test_a_locked_file_stays(old):
    import fcntl

    with old.open() as held:
        fcntl.flock(held, fcntl.LOCK_EX)
        refused(old, "open in another program")


@posix
def test_replacing_keeps_links_and_permissions(old):
    old.chmod(0o600)
    link = old.with_name("link.csv")
    link.symlink_to(old)
    atomic.write_text(link, "new")
    assert (old.read_text(), old.stat().st_mode & 0o777, link.is_symlink()) == ("new", 0o600, True)
    assert len(list(old.parent.iterdir())) == 2


def test_a_missing_folder_or_a_folder_in_the_way_is_foreseen(tmp_path):
    with pytest.raises(InputError, match="folder does not exist"):
        atomic.check_writable(tmp_path / "nowhere" / "plan.csv")
    with pytest.raises(InputError, match="taken by a folder"):
        atomic.check_writable(tmp_path)
