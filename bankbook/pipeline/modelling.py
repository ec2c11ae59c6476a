"""The first stages of a build: land the new files in a copy of the warehouse, and have dbt redo what they reach."""

import json
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from pathlib import Path

import duckdb

from bankbook.analytics.catalog import Mart, result_marts
from bankbook.expectations.runner import CheckResult
from bankbook.ingest.intake import Reading
from bankbook.ingest.landing import create_schema
from bankbook.pipeline import load, memory, transform
from bankbook.pipeline.copies import copy_to_change, share
from bankbook.pipeline.site import Site
from bankbook.pipeline.warming import Imports
from bankbook.release import Release
from bankbook.sqltext import identifier


@dataclass(frozen=True)
class Modelled:
    """`untouched` are the marts that dbt had no reason to build again.

    `since` gives, for each mart that it built in part, the first quarter whose rows may differ from the last release's.
    """

    marts: dict[str, Mart]
    untouched: set[str]
    tests: list[CheckResult]
    simulated: bool
    since: dict[str, date]


def land_and_model(
    site: Site,
    run_dbt: transform.Run,
    found: Iterable[Reading],
    input_count: int,
    published: Release | None,
    imports: Imports,
) -> Modelled:
    """Starting from a copy of the published warehouse means that a failed refresh leaves no trace in the next.

    The `imports` start whenever Python is about to be idle.
    """
    staging, working = _last_staging(site, published), site.scratch / transform.STAGING
    with site.reporter.stage("Landing files", input_count) as step:
        if published:
            imports.start(estimators=False)
            copy_to_change(site.home.warehouse, site.database)
        with site.connect() as connection:
            create_schema(connection)
            changed = load.land_all(connection, found, site.reporter, step)
            simulated = load.holds_simulated_filings(connection)
            keeps_marts = staging and _has_same_marts(site, published)
            if not keeps_marts:
                _drop_modelled_marts(connection)
    with site.reporter.stage("Building marts with dbt") as step:
        memory.give_back()
        filings_stand = keeps_marts and not transform.holds_filings(changed)
        imports.start(estimators=not filings_stand)
        if staging and filings_stand:
            built = run_dbt(transform.build_without_filings(changed), step)
            share(staging, site.folder / transform.STAGING)
        else:
            if staging:
                copy_to_change(staging, working)
            built = run_dbt(transform.BUILD, step)
            with duckdb.connect(working) as connection:
                connection.execute("checkpoint")  # dbt would swallow a full disk, and leave rows in a side file.
            working.rename(site.folder / transform.STAGING)
    marts = transform.described_marts(site.home.dbt)
    return Modelled(marts, set(marts) - built.models, built.tests, simulated, built.since)


def _last_staging(site: Site, published: Release | None) -> Path | None:
    path = site.home.warehouse.resolve().with_name(transform.STAGING)
    return path if published and published.code_checksum == site.code_checksum and path.exists() else None


def _has_same_marts(site: Site, published: Release | None) -> bool:
    return published is not None and json.loads(published.assumptions)["marts"] == site.settings.marts.model_dump()


def _drop_modelled_marts(connection: duckdb.DuckDBPyConnection) -> None:
    """dbt then builds them whole, in the space that they leave."""
    if connection.execute("from duckdb_tables() where schema_name = 'meta' and table_name = 'marts'").fetchone():
        for (mart,) in connection.execute("select mart from meta.marts").fetchall():
            if mart not in result_marts():
                connection.execute(f"drop table if exists marts.{identifier(mart)}")
    connection.execute("checkpoint")
