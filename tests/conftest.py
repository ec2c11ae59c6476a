"""Warehouses that tests share. Each is built once a run, unless an environment variable names one to reuse."""

import os
from pathlib import Path

import duckdb
import pytest

from bankbook.analytics.analysis import Marts
from bankbook.home import Home
from bankbook.pipeline import memory
from tests.cli import succeed

_GROUPS = {
    "demo": {"demo_home", "demo_marts", "demo_truth"},
    "small home": {"small_home", "filings"},
}
_LONGEST = ("small home", "demo", "test_incremental", "promises", "test_stale_quarters", "test_dbt_project")


def pytest_configure():
    memory.collect_seldom()


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Tests that share a warehouse go to one worker, so that it is built once. The longest groups start first."""
    for item in items:
        item.add_marker(pytest.mark.xdist_group(_group(item)))
    items.sort(key=lambda item: (*_LONGEST, _group(item)).index(_group(item)))


def _group(item):
    shared = [group for group, fixtures in _GROUPS.items() if fixtures & set(item.fixturenames)]
    return shared[0] if shared else "promises" if item.path.parent.name == "promises" else item.path.stem


def _home(variable, factory, *command):
    if reused := os.environ.get(variable):
        return Home(Path(reused).parent)
    home = Home(factory.mktemp("home"))
    succeed(*command, "--home", home.root, cwd=home.root)
    return home


def _marts(request, variable, fixture, simulated):
    path = os.environ.get(variable) or request.getfixturevalue(fixture).warehouse
    return Marts(duckdb.connect(Path(path).resolve(), read_only=True), simulated)


@pytest.fixture(scope="session")
def data_dir():
    if "BANKBOOK_DATA" not in os.environ:
        pytest.fail("set BANKBOOK_DATA to the folder of real files, or run `make test-real DATA=...`")
    return Path(os.environ["BANKBOOK_DATA"]).resolve()


@pytest.fixture(scope="session")
def real_home(tmp_path_factory, data_dir):
    sources = ("--from", data_dir / "inputs", "--from", data_dir / "checks" / "bank_disclosures.csv")
    return _home("BANKBOOK_REAL_WAREHOUSE", tmp_path_factory, "refresh", "--offline", *sources)


@pytest.fixture(scope="session")
def real_marts(request):
    return _marts(request, "BANKBOOK_REAL_WAREHOUSE", "real_home", simulated=False)


@pytest.fixture(scope="session")
def demo_home(tmp_path_factory):
    return _home("BANKBOOK_DEMO_WAREHOUSE", tmp_path_factory, "demo")


@pytest.fixture(scope="session")
def demo_marts(request):
    return _marts(request, "BANKBOOK_DEMO_WAREHOUSE", "demo_home", simulated=True)


@pytest.fixture(scope="session")
def demo_truth(tmp_path_factory):
    from bankbook.demo.write import write_demo_inputs

    return write_demo_inputs(tmp_path_factory.mktemp("simulated"))
