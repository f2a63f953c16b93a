"""GET /metrics, for Prometheus. Every web server gives the figures of the whole agency."""

from collections import defaultdict
from collections.abc import Iterator

from django.http import HttpResponse
from prometheus_client import CONTENT_TYPE_PLAIN_0_0_4, Metric, generate_latest
from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily, HistogramMetricFamily
from prometheus_client.registry import Collector
from prometheus_client.utils import floatToGoString
from rest_framework.request import Request

from deposits import status
from deposits.api.batches import MemberView
from ra.monitoring.counters import BOUNDS
from ra.monitoring.models import Series
from ra.web.api import ProblemError

# The help text and the label names of each metric.
_COUNTERS = {
    "batches": ("Finished batches", ["kind", "state"]),
    "records": ("Outcomes of deposited records, dry runs apart", ["status"]),
    "mail_attempts": ("Attempts to send mail, by the state that they left it in", ["state"]),
}
_HISTOGRAMS = {
    "request_seconds": ("Time to answer a request", ["route", "status"]),
    "batch_seconds": ("Time from a batch's receipt to its log", ["queue"]),
}


class Metrics(MemberView):
    """Gives staff the metrics in Prometheus's text format."""

    schema = None

    def get(self, request: Request) -> HttpResponse:
        if not self.caller.acts_as_staff():
            raise ProblemError(403, "staff-only", "Use a staff account's login and API key.")
        return HttpResponse(generate_latest(_AgencyCollector()), CONTENT_TYPE_PLAIN_0_0_4)


class _AgencyCollector(Collector):
    """Reads the queues and the stored counters from the database."""

    def collect(self) -> Iterator[Metric]:
        depth = GaugeMetricFamily("ra_queue_depth", "How much waits", labels=["queue"])
        age = GaugeMetricFamily(
            "ra_queue_age_seconds", "How long the oldest has waited", labels=["queue"]
        )
        for name, queue in status.queues().items():
            depth.add_metric([name], queue.depth)
            age.add_metric([name], queue.seconds)
        yield from (depth, age)
        yield GaugeMetricFamily(
            "ra_batches_set_aside", "Batches that wait for staff", status.set_aside()
        )
        yield GaugeMetricFamily(
            "ra_mail_refused", "Mail that its server refused", status.refused_mail()
        )
        yield GaugeMetricFamily(
            "ra_mail_misconfigured",
            "Mail that waits because the mail server refuses our settings",
            status.misconfigured_mail().count(),
        )
        set_aside = GaugeMetricFamily(
            "ra_queue_set_aside", "How much waits for staff", labels=["queue"]
        )
        for name, count in status.set_aside_by_queue().items():
            set_aside.add_metric([name], count)
        yield set_aside
        series: dict[str, dict[tuple[str, ...], float]] = defaultdict(dict)
        for key, value in Series.objects.order_by("key").values_list():
            name, *labels = key.split()
            series[name][tuple(labels)] = value
        yield from (_counter(name, series[name]) for name in _COUNTERS)
        yield from (_histogram(name, series[name]) for name in _HISTOGRAMS)


def _counter(name: str, values: dict[tuple[str, ...], float]) -> Metric:
    help_text, label_names = _COUNTERS[name]
    family = CounterMetricFamily(f"ra_{name}", help_text, labels=label_names)
    for labels, value in values.items():
        family.add_metric(labels, value)
    return family


def _histogram(name: str, values: dict[tuple[str, ...], float]) -> Metric:
    """Build a histogram from series whose last label is a bucket's bound, or "sum"."""
    help_text, label_names = _HISTOGRAMS[name]
    family = HistogramMetricFamily(f"ra_{name}", help_text, labels=label_names)
    for (*labels, last), total in values.items():
        if last == "sum":
            buckets = [
                (floatToGoString(bound), values.get((*labels, str(bound)), 0))  # type: ignore[no-untyped-call]
                for bound in BOUNDS
            ]
            family.add_metric(labels, buckets, total)
    return family
