"""The report's charts. Each release keeps its pictures, so that the next draws only those whose points have moved."""

import json
from collections.abc import Collection

from bankbook.analytics.analysis import Marts
from bankbook.pipeline.site import Site
from bankbook.report.charts import Chart, start_renderer
from bankbook.report.pages import industry_charts

_PICTURES = "charts.json"


def prepare(renewed_marts: Collection[str]) -> None:
    """The dashboard follows nearly every mart that is charted, so while it stands there is seldom anything to draw."""
    if "bank_dashboard" in renewed_marts:
        start_renderer()


def draw(site: Site, marts: Marts, is_same_code: bool) -> dict[str, list[Chart]]:
    """It reads through a cursor of its own, and so may run beside the checks."""
    last = site.home.warehouse.resolve().with_name(_PICTURES)
    earlier = json.loads(last.read_bytes()) if is_same_code and last.exists() else {}
    with marts.connection.cursor() as cursor:
        charts = industry_charts(Marts(cursor, marts.simulated), earlier)
    pictures = {chart.checksum: chart.svg for part in charts.values() for chart in part}
    (site.folder / _PICTURES).write_text(json.dumps(pictures), encoding="utf-8")
    return charts
