"""One release, built aside: land, model, check, analyse, check, export."""

from collections.abc import Collection, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, nullcontext
from datetime import UTC, datetime
from importlib.metadata import version

from bankbook.analytics.analysis import Marts
from bankbook.analytics.catalog import Mart, result_marts
from bankbook.fallbacks import fallbacks
from bankbook.home import DATA_DOCS
from bankbook.ingest.intake import Reading
from bankbook.pipeline import checks, kept_charts, record, transform, warming
from bankbook.pipeline.checking import Checker
from bankbook.pipeline.digests import Digests
from bankbook.pipeline.modelling import Modelled, land_and_model
from bankbook.pipeline.parquet import ParquetWriter
from bankbook.pipeline.site import Site
from bankbook.release import FORMAT_VERSION, Release
from bankbook.report.charts import Chart
from bankbook.report.pages import industry_page
from bankbook.status import LEFT_OUT


def build(site: Site, found: Iterable[Reading], input_count: int, published: Release | None, demo: bool) -> None:
    is_same_code = published is not None and published.code_checksum == site.code_checksum
    with site.start_dbt() as run_dbt:
        with warming.Imports() as imports, nullcontext() if is_same_code else warming.compiling_kernels():
            modelled = land_and_model(site, run_dbt, found, input_count, published, imports)
        _Results(site, modelled, modelled.simulated or demo, is_same_code).build(run_dbt)


class _Results:
    """The stages after dbt's marts. Only the same code can build on what the last release worked out."""

    def __init__(self, site: Site, modelled: Modelled, simulated: bool, is_same_code: bool) -> None:
        self._site, self._modelled, self._simulated, self._is_same_code = site, modelled, simulated, is_same_code
        self._checks = list(modelled.tests)
        self._digests = Digests()
        self._checker = Checker(self._digests)

    def build(self, run_dbt: transform.Run) -> None:
        from bankbook.pipeline.analysing import Analysing

        site, analysing = self._site, Analysing(self._site, self._digests)
        checks.enforce(site.home, self._checks, self._simulated)
        with self._open() as (marts, parquet):
            self._recall_last_release(marts)
            own_suites = checks.read_user_suites(site.home, site.folder, self._modelled.marts | result_marts())

            def finished(names: Collection[str]) -> None:
                parquet.start(names)
                self._checker.start(names)

            finished(self._modelled.marts)
            self._check("Checking marts", self._modelled.marts)
            analysing.run_python(marts, finished, afresh=not self._is_same_code)
            for_dbt = analysing.clear_for_dbt(marts)
            parquet.finish()
            self._checker.finish()
            # Closing would do this too, but would swallow a full disk and leave the rows in a side file.
            marts.connection.execute("checkpoint")
        if for_dbt:
            with site.reporter.stage("Joining results with dbt") as step, ThreadPoolExecutor(1) as background:
                background.submit(kept_charts.prepare, for_dbt)
                run_dbt((*transform.RUN, *for_dbt), step)
        with self._open() as (marts, parquet), ThreadPoolExecutor(1) as background:
            analysing.accept_from_dbt(marts)
            charts = background.submit(kept_charts.draw, site, marts, self._is_same_code)
            parquet.start(result_marts())
            self._checks += checks.run_user_suites(marts.connection, own_suites)
            self._checker.start(result_marts())
            self._check("Checking results", result_marts())
            self._write_report(marts, self._modelled.marts | result_marts(), charts.result())
            with site.reporter.stage("Writing Parquet"):
                parquet.finish()
                marts.connection.execute("checkpoint")

    @contextmanager
    def _open(self) -> Iterator[tuple[Marts, ParquetWriter]]:
        site = self._site
        with site.connect() as connection, ParquetWriter(connection, site.folder, site.home, self._digests) as parquet:
            self._digests.read_through(connection)
            with self._checker.read_through(connection):
                yield Marts(connection, self._simulated), parquet

    def _recall_last_release(self, marts: Marts) -> None:
        self._checks = checks.compare_counts(marts.connection, self._checks)
        if self._is_same_code:
            self._digests.recall()
            self._checker.recall()
        self._digests.stand(self._modelled.untouched)
        for mart, since in self._modelled.since.items():
            self._digests.stand([mart], since)
        for (finding,) in marts.connection.execute(LEFT_OUT).fetchall():
            self._site.reporter.say(finding)

    def _check(self, title: str, names: dict[str, Mart]) -> None:
        with self._site.reporter.stage(title, len(names)) as step:
            for name in names:
                step(name)
                self._checks += self._checker.results(name)
            checks.enforce(self._site.home, self._checks, self._simulated)

    def _write_report(self, marts: Marts, described: dict[str, Mart], charts: dict[str, list[Chart]]) -> None:
        site, now = self._site, datetime.now(UTC).replace(tzinfo=None, microsecond=0)
        site.reporter.say(f"Checks: {checks.tally(self._checks)}. See {site.home.checks / 'latest.md'}")
        for line in checks.news(self._checks):
            site.reporter.say(line)
        for fallback in fallbacks(marts.connection):
            site.reporter.say(f"Fallback: {fallback}")
        assumptions = site.settings.assumptions_json()
        release = Release(FORMAT_VERSION, version("bankbook"), site.code_checksum, now, marts.simulated, assumptions)
        with site.reporter.stage("Writing the report"):
            self._digests.save(described)
            record.write_record(marts.connection, release, described, self._checks)
            report = site.folder / site.home.report.name
            report.mkdir()
            checks.write_docs(report, self._checks, release)
            (report / "index.html").write_text(industry_page(marts, DATA_DOCS, charts), encoding="utf-8")
