"""Bring a file of the published release into the one being built."""

import os
import shutil
from pathlib import Path

_BYTES_AT_ONCE = 16 * 2**20


def share(published: Path, target: Path) -> None:
    """For a file that nothing will write to. It takes no copy where the system allows."""
    try:
        os.link(published, target)
    except OSError:
        shutil.copyfile(published, target)


def copy_to_change(published: Path, target: Path) -> None:
    """The copy takes the original's place in the system's cache, since fresh memory can cost more than the copying.

    On a file system that lets files share blocks, as XFS and Btrfs do, nothing is copied.
    """
    try:
        with published.open("rb") as source, target.open("wb") as copy:
            done = 0
            while count := os.copy_file_range(source.fileno(), copy.fileno(), _BYTES_AT_ONCE):
                os.posix_fadvise(source.fileno(), done, count, os.POSIX_FADV_DONTNEED)
                done += count
        if done == published.stat().st_size:  # some file systems report the end of a file too soon
            return
    except (AttributeError, OSError):  # only Linux has these calls, and not on every disk
        pass
    shutil.copyfile(published, target)
