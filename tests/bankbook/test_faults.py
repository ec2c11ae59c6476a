"""Whatever stops a refresh, the published warehouse, Parquet and report stay whole and agree."""

import os
import resource
import shutil
import subprocess
from pathlib import Path
from types import SimpleNamespace

import duckdb
import psutil
import pytest

from bankbook.home import Home
from bankbook.pipeline import publish
from tests.bankbook.homes import assert_consistent, checksums, quarter_count
from tests.cli import command, fail, succeed

STAGES = (
    *("Landing files", "Building marts with dbt", "Checking marts", "Running analyses", "Joining results with dbt"),
    *("Checking results", "Writing the report", "Writing Parquet"),
)


def start(home, path):
    arguments = command("refresh", "--offline", "--home", home.root, "--from", path)
    return psutil.Popen(arguments, stdout=subprocess.PIPE, text=True)


def wait_for(process, stage):
    assert any(f"{stage}..." in line for line in process.stdout), f"the refresh never reached {stage}"


@pytest.fixture(scope="module")
def story(small_home, filings, tmp_path_factory):
    """A refresh is killed inside dbt. The next adds the quarter while a reader holds the warehouse open.

    That one is frozen at each stage while its home is copied, which captures what a kill there would leave.
    """
    folder = tmp_path_factory.mktemp("faults")
    home = Home(shutil.copytree(small_home.root, folder / "home", symlinks=True))
    with start(home, filings / "latest") as killed:
        wait_for(killed, "Building marts with dbt")
        children = killed.children()
        killed.kill()
    _, alive = psutil.wait_procs(children, timeout=0)
    after_kill, frozen = checksums(home), {}
    reader = duckdb.connect(home.warehouse.resolve(), read_only=True)
    with start(home, filings / "latest") as process:
        for stage in STAGES:
            wait_for(process, stage)
            family = [process, *process.children()]
            for member in family:
                member.suspend()
            frozen[stage] = Home(shutil.copytree(home.root, folder / stage, symlinks=True))
            for member in family:
                member.resume()
        process.stdout.read()
    assert process.returncode == 0
    return SimpleNamespace(home=home, after_kill=after_kill, frozen=frozen, reader=reader, orphans=alive)


def test_a_killed_refresh_changes_nothing_and_takes_dbt_with_it(story, small_home):
    assert story.after_kill == checksums(small_home)
    assert not [child for child in story.orphans if child.is_running() and child.status() != psutil.STATUS_ZOMBIE]


@pytest.mark.parametrize("stage", STAGES)
def test_the_last_release_stands_at_every_stage_and_leftovers_are_cleared(story, small_home, stage):
    home = story.frozen[stage]
    assert (home.releases / "building").exists()
    assert checksums(home) == checksums(small_home)
    succeed("refresh", "--offline", "--home", home.root)
    assert len(list(home.releases.iterdir())) == 2  # the release and the link to it


def test_an_open_reader_keeps_its_release_and_a_new_one_gets_the_next(story):
    assert_consistent(story.home)
    with duckdb.connect(story.home.warehouse.resolve(), read_only=True) as fresh:
        assert quarter_count(fresh) == quarter_count(story.reader) + 1


def test_a_disk_that_takes_no_more_is_reported(home, filings):
    """A limit on file size fails writes as a full disk does, and needs no privileges."""
    before, room = checksums(home), home.warehouse.stat().st_size
    message = fail(
        *("refresh", "--offline", "--home", home.root, "--from", filings / "latest"),
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (room // 2, room // 2)),
    )
    assert f"the disk failed under {home.root}" in message and "File too large" in message and "unchanged" in message
    assert checksums(home) == before
    assert not (home.releases / "building").exists()


def build(home, text):
    publish.sweep(home)
    building = publish.start_build(home)
    for name in ("warehouse.duckdb", "parquet/banks.parquet", "report/index.html"):
        (building / name).parent.mkdir(exist_ok=True)
        (building / name).write_text(text)
    return building


def published(home):
    return {path.read_text() for path in (home.warehouse, home.parquet / "banks.parquet", home.report / "index.html")}


@pytest.mark.parametrize("operation", ["rename", "symlink", "replace", "fsync", "rmdir"])
def test_the_swap_is_all_or_nothing_wherever_it_stops(tmp_path, monkeypatch, operation):
    home, real = Home(tmp_path), getattr(os, operation)
    for allowed in range(50):
        publish.swap(home, build(home, "old"))
        building, calls = build(home, "new"), iter(range(allowed))

        def dying(*arguments, calls=calls, **options):
            if next(calls, None) is None:
                raise KeyboardInterrupt
            return real(*arguments, **options)

        with monkeypatch.context() as patch:
            patch.setattr(os, operation, dying)
            try:
                publish.swap(home, building)
                break
            except KeyboardInterrupt:
                assert published(home) in ({"old"}, {"new"})
    assert allowed > 0 and published(home) == {"new"}


def test_a_home_copied_without_its_links_publishes_again(tmp_path):
    home = Home(tmp_path / "home")
    publish.swap(home, build(home, "old"))
    copy = Home(Path(shutil.copytree(home.root, tmp_path / "copy")))
    publish.swap(copy, build(copy, "new"))
    assert published(copy) == {"new"} and len(list(copy.releases.iterdir())) == 2


def test_a_user_s_own_report_folder_is_kept(tmp_path):
    (tmp_path / "report").mkdir()
    (tmp_path / "report" / "mine.txt").write_text("mine")
    publish.swap(Home(tmp_path), build(Home(tmp_path), "new"))
    assert [path.read_text() for path in tmp_path.glob("report.*/mine.txt")] == ["mine"]
