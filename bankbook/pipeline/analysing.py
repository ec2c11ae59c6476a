"""Bring the analyses up to date: those in Python side by side, and then those that are dbt models."""

from collections.abc import Callable, Sequence
from contextlib import nullcontext
from dataclasses import dataclass, field
from threading import Event

from bankbook.analyses import ANALYSES
from bankbook.analytics.analysis import Analysis, Marts
from bankbook.analytics.shared import Shared
from bankbook.pipeline import memory
from bankbook.pipeline.digests import Digests
from bankbook.pipeline.ledger import Ledger, Redo, create_ledger
from bankbook.pipeline.results import ResultWriter
from bankbook.pipeline.schedule import run_side_by_side
from bankbook.pipeline.second_process import pays, second_process
from bankbook.pipeline.site import Site

_AT_ONCE = 2
"""More would add to the peak of memory, and wait on Python's lock."""


@dataclass
class Analysing:
    """`stale` gives what to redo of each analysis that dbt has yet to build."""

    site: Site
    digests: Digests
    stale: dict[Analysis, Redo] = field(default_factory=dict)

    def run_python(self, marts: Marts, finished: Callable[[Sequence[str]], None], *, afresh: bool) -> None:
        """`finished` is told of each analysis's marts. A build that starts `afresh` will run them all."""
        analyses, stop, settings = [each for each in ANALYSES if not each.is_dbt], Event(), self.site.settings
        create_ledger(marts.connection)
        shared, is_helped = Shared(), afresh and pays(marts, settings.refresh)
        with (
            self.site.reporter.stage("Running analyses", len(analyses)) as step,
            second_process(self.site.scratch) if is_helped else nullcontext() as helper,
        ):

            def run(analysis: Analysis) -> None:
                analysis = analysis.under(settings.section(analysis.section))
                analysis = helper.taking(analysis) if helper else analysis
                step(analysis.name)
                with marts.connection.cursor() as cursor:
                    ledger, signature = Ledger(cursor, self.digests), self._signature(analysis)
                    if redo := ledger.to_redo(analysis, signature):
                        with ResultWriter(Marts(cursor, marts.simulated, shared=shared), stop) as writer:
                            writer.renew(analysis, settings.section(analysis.section), redo)
                        memory.give_back()
                    ledger.record(analysis, signature, redo)
                finished(analysis.writes)

            run_side_by_side(analyses, run, min(settings.refresh.threads, _AT_ONCE), stop)
            if helper and helper.has_stopped:
                self.site.reporter.say("The second process stopped early, so this one did its work, more slowly.")

    def clear_for_dbt(self, marts: Marts) -> list[str]:
        """Remove the stale rows of dbt's results, and name the models that it must run."""
        cleared: list[str] = []
        ledger = Ledger(marts.connection, self.digests)
        with ResultWriter(marts) as writer:
            for analysis in (each for each in ANALYSES if each.is_dbt):
                follows_another = set(analysis.reads) & set(cleared)
                if redo := Redo() if follows_another else ledger.to_redo(analysis, self._signature(analysis)):
                    writer.clear(analysis, redo)
                    self.stale[analysis] = redo
                    cleared += analysis.writes
                else:
                    ledger.record(analysis, self._signature(analysis), None)
        return cleared

    def accept_from_dbt(self, marts: Marts) -> None:
        with ResultWriter(marts) as writer:
            for analysis, redo in self.stale.items():
                writer.check_keys(analysis, redo)
                Ledger(marts.connection, self.digests).record(analysis, self._signature(analysis), redo)

    def _signature(self, analysis: Analysis) -> str:
        return f"{self.site.code_checksum} {self.site.settings.assumptions_json(analysis.settings_read)}"
