"""The command line. Each command imports what it needs, so that the quick ones start at once."""

import atexit
import gc
import io
import os
import signal
import sys
from datetime import datetime
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from bankbook.assess.command import assess
from bankbook.errors import BankbookError, cause_for_users, is_interruption
from bankbook.home import Home, default_demo_home
from bankbook.pipeline import memory

app = typer.Typer(
    help="An open warehouse for bank interest-rate risk.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
HomeOption = Annotated[
    Path | None,
    typer.Option("--home", metavar="DIR", help="The warehouse's folder. Default: $BANKBOOK_HOME, or ~/bankbook-home."),
]
QuarterOption = Annotated[str | None, typer.Option(metavar="2022Q4", help="Default: the bank's latest.")]
_TAKES_ANY_TEXT = ("utf-8", "surrogateescape")


class QueryFormat(StrEnum):
    table = "table"
    csv = "csv"
    json = "json"


class BankFormat(StrEnum):
    table = "table"
    json = "json"


class AssumptionSet(StrEnum):
    market = "market"
    basel = "basel"
    paper = "paper"


class ReportFormat(StrEnum):
    html = "html"
    xlsx = "xlsx"


class ExportFormat(StrEnum):
    parquet = "parquet"
    duckdb = "duckdb"
    csv = "csv"


def _print_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        print(f"bankbook {version('bankbook')}")
        raise typer.Exit


@app.callback()
def _options(
    _: Annotated[bool, typer.Option("--version", callback=_print_version, help="Show the version and exit.")] = False,
) -> None:
    """Options that come before a command."""


@app.command()
def refresh(
    home: HomeOption = None,
    paths: Annotated[
        list[Path] | None, typer.Option("--from", metavar="PATH", help="A file, zip or folder to load. Repeatable.")
    ] = None,
    offline: Annotated[bool, typer.Option("--offline", help="Download nothing.")] = False,
    rebuild: Annotated[
        bool, typer.Option("--rebuild", help="Forget what earlier refreshes loaded; use only the files at hand.")
    ] = False,
) -> None:
    """Download, load, model, check, analyse and publish."""
    from bankbook.pipeline.progress import Reporter
    from bankbook.pipeline.refresh import refresh as run

    outcome = run(Home.at(home), paths or [], Reporter(), offline=offline, rebuild=rebuild)
    if outcome.stale:
        raise BankbookError("\n".join(outcome.stale_lines()))


@app.command()
def demo(
    home: Annotated[Path | None, typer.Option("--home", metavar="DIR", help="Default: ~/bankbook-demo.")] = None,
    banks: Annotated[int, typer.Option(min=50, help="How many banks to simulate.")] = 300,
) -> None:
    """Run the whole flow on simulated filings, with no network."""
    from bankbook.pipeline.progress import Reporter
    from bankbook.pipeline.refresh import refresh_demo
    from bankbook.tour import print_tour

    demo_home = Home.at(home or default_demo_home())
    refresh_demo(demo_home, banks, Reporter())
    print_tour(demo_home)


@app.command()
def sql(
    query: str,
    home: HomeOption = None,
    output_format: Annotated[QueryFormat, typer.Option("--format", case_sensitive=False)] = QueryFormat.table,
) -> None:
    """Run a read-only query. Marts need no schema name."""
    from bankbook.query import print_query

    # Python sees Ctrl-C only once DuckDB hands back a row, and a query leaves nothing to tidy up.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    print_query(Home.at(home), query, output_format)


@app.command()
def status(home: HomeOption = None) -> None:
    """Show what the warehouse holds, how fresh it is, and what would fill its empty marts."""
    from bankbook.status import print_status

    print_status(Home.at(home))


@app.command()
def bank(
    name_or_id: Annotated[str, typer.Argument(help="Part of a name, an RSSD id, or cert:NUMBER.")],
    home: HomeOption = None,
    quarter: QuarterOption = None,
    on: Annotated[
        datetime | None,
        typer.Option(formats=["%Y-%m-%d"], metavar="DATE", help="Mark the last filing before this day to its rates."),
    ] = None,
    assumptions: Annotated[AssumptionSet, typer.Option(case_sensitive=False)] = AssumptionSet.market,
    peers: Annotated[
        list[str] | None,
        typer.Option(metavar="LIST", help="Ids, states or a size range, as TX,1bn-10bn. Default: banks of its size."),
    ] = None,
    output_format: Annotated[BankFormat, typer.Option("--format", case_sensitive=False)] = BankFormat.table,
    why: Annotated[bool, typer.Option("--why", help="Break its change in EVE down, and since last quarter.")] = False,
    what_if: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME=VALUE", help="Recompute it, as with insured_life_years=3 or run_pct=40. Repeatable."
        ),
    ] = None,
    shock: Annotated[
        str | None, typer.Option(metavar="BP", help="For --why or --what-if: 250, -150 or a scenario. Default: 200.")
    ] = None,
) -> None:
    """Show one bank's risk against its peers, why it has it, or what would change it."""
    if why or what_if or shock:
        from bankbook.explain.terminal import print_answers

        if on or peers or assumptions != AssumptionSet.market:
            raise typer.BadParameter("--why, --what-if and --shock take no --on, --peers or other --assumptions")
        changes = _assignments(what_if or []) if what_if or not why else None
        print_answers(Home.at(home), name_or_id, quarter, shock, why, changes, output_format)
        return
    from bankbook.report.terminal import print_bank

    if on and quarter:
        raise typer.BadParameter("--on chooses the filing, so it does not go with --quarter")
    if on and assumptions != AssumptionSet.market:
        raise typer.BadParameter("--on marks under the market assumptions alone")
    print_bank(Home.at(home), name_or_id, quarter, assumptions.value, peers or [], on and on.date(), output_format)


def _assignments(texts: list[str]) -> dict[str, str]:
    found: dict[str, str] = {}
    for text in texts:
        name, sign, value = (part.strip() for part in text.partition("="))
        if not sign or name in found:
            raise typer.BadParameter(f"--what-if takes each name once, as NAME=VALUE, and not {text!r}")
        found[name] = value
    return found


@app.command()
def serve(
    home: HomeOption = None,
    port: Annotated[int, typer.Option(min=0, max=65535, metavar="N", help="0 takes any free port.")] = 8642,
    host: Annotated[str, typer.Option(metavar="ADDRESS", help="Where to listen. There is no login.")] = "127.0.0.1",
    allow_host: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="Another name that browsers may use for it. Repeatable.")
    ] = None,
) -> None:
    """Explore the warehouse in a browser."""
    from bankbook.explorer.server import serve as run

    run(Home.at(home), host, port, allow_host or [])


@app.command()
def watch(
    home: HomeOption = None,
    quarter: Annotated[str | None, typer.Option(metavar="2022Q4", help="Default: the latest with ranks.")] = None,
    size: Annotated[list[str] | None, typer.Option(metavar="RANGE", help="Assets, as 1bn-10bn or 10bn+.")] = None,
    state: Annotated[list[str] | None, typer.Option(metavar="LIST", help="States, as TX,OK.")] = None,
    ids: Annotated[list[str] | None, typer.Option(metavar="LIST", help="RSSD ids or cert:NUMBER, with commas.")] = None,
    top: Annotated[
        int | None, typer.Option(min=1, help="How many to list. Default: 20 in a table, and else or with --ids all.")
    ] = None,
    output_format: Annotated[QueryFormat, typer.Option("--format", case_sensitive=False)] = QueryFormat.table,
) -> None:
    """Rank banks by their exposure to a run, with reasons. It is no probability of failure."""
    from bankbook.report.terminal import print_watch_list

    shown = top or (20 if output_format == QueryFormat.table and not ids else None)
    print_watch_list(Home.at(home), quarter, ids or [], state or [], size or [], shown, output_format)


@app.command()
def report(
    home: HomeOption = None,
    bank: Annotated[str | None, typer.Option(metavar="NAME_OR_ID", help="Write a brief on one bank.")] = None,
    output_format: Annotated[ReportFormat, typer.Option("--format", case_sensitive=False)] = ReportFormat.html,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", help="File to write. Default: under the home's exports folder.")
    ] = None,
    quarter: QuarterOption = None,
) -> None:
    """Write the report, one bank's brief, or a workbook, and print its path."""
    from bankbook.report.export import export_report

    if quarter and bank is None:
        raise typer.BadParameter("--quarter goes with --bank")
    print(export_report(Home.at(home), bank, quarter, output_format, output))


@app.command()
def export(
    folder: Annotated[Path | None, typer.Argument(help="Default: `folder` under [export] in bankbook.toml.")] = None,
    home: HomeOption = None,
    formats: Annotated[
        list[ExportFormat] | None,
        typer.Option("--format", case_sensitive=False, help="Repeatable. Default: parquet and duckdb."),
    ] = None,
    marts: Annotated[list[str] | None, typer.Option("--mart", metavar="NAME", help="Repeatable. Default: all.")] = None,
) -> None:
    """Write the marts as plain files to a folder of your choice, for BI tools."""
    from bankbook.output import printable
    from bankbook.plain_files import export_files, export_folder
    from bankbook.settings import load_settings

    source = Home.at(home)
    given = {"folder": folder and export_folder(folder, Path.cwd()), "formats": formats, "marts": marts}
    chosen = {name: value for name, value in given.items() if value}
    exported = export_files(source, load_settings(source.settings_file).export.model_copy(update=chosen))
    print(*map(printable, [*exported.lines(), *exported.notes]), sep="\n")


@app.command()
def docs(home: HomeOption = None) -> None:
    """Write the data dictionary and dbt's lineage site, and print their paths."""
    from bankbook.dictionary import write_docs

    print(*write_docs(Home.at(home)), sep="\n")


app.command()(assess)


def main() -> None:
    # Idle OpenMP and BLAS threads spin, which would take a core from DuckDB. Our matrices are small.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    os.environ.setdefault("OMP_WAIT_POLICY", "passive")
    memory.collect_seldom()
    atexit.register(gc.freeze)
    # A character that the terminal's encoding lacks is printed as its code.
    if isinstance(sys.stdout, io.TextIOWrapper) and (sys.stdout.encoding, sys.stdout.errors) != _TAKES_ANY_TEXT:
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        app()
    except Exception as error:
        if is_interruption(error):
            sys.exit(128 + signal.SIGINT)
        if (cause := cause_for_users(error)) is None:
            raise
        from bankbook.output import printable

        print(printable("\n".join([f"error: {cause}", *getattr(error, "__notes__", [])])), file=sys.stderr)
        sys.exit(1)
