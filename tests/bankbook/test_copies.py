"""A release starts as an exact copy of the last, whatever the system's own call for copying does."""

import errno
import os
import random

import pytest

from bankbook.pipeline import copies

pytestmark = pytest.mark.skipif(not hasattr(os, "copy_file_range"), reason="only Linux has this call")


def refuses(source, target, count):
    raise OSError(errno.EXDEV, "Invalid cross-device link")


def stops_early(source, target, count):
    return 0 if os.lseek(source, 0, os.SEEK_CUR) else os.write(target, os.read(source, count))


@pytest.mark.parametrize("call", ["its own", "absent", refuses, stops_early])
def test_a_copy_is_whole_and_apart_from_the_published_file(tmp_path, monkeypatch, call):
    monkeypatch.setattr(copies, "_BYTES_AT_ONCE", 4096)
    if call == "absent":
        monkeypatch.delattr(os, "copy_file_range")
    elif callable(call):
        monkeypatch.setattr(os, "copy_file_range", call)
    published, copy, content = tmp_path / "published", tmp_path / "copy", random.Random(0).randbytes(10_000)
    published.write_bytes(content)
    copies.copy_to_change(published, copy)
    assert copy.read_bytes() == content
    copy.write_bytes(b"changed")
    assert published.read_bytes() == content
