"""Ten times the input costs at most 15 times the CPU and the bytes.

Everything goes through Django's HTTP client, with the workers in this process. The CPU is this
thread's, so it leaves out PostgreSQL's. Each figure is the least of a few runs.
"""

import gc
import time
from xml.sax.saxutils import escape

import pytest
from django.db import connection, transaction

from metadata.formats.registry import FORMATS
from schemas.text.rich import plain
from tests.benchmarks.large_records import DOI, SHAPES
from tests.support import pages
from tests.support.batches import record
from tests.support.logs import Log

pytestmark = pytest.mark.benchmark

MOST_GROWTH = 15
ELEMENTS = 400
# These cost so little each that only a longer list would show a quadratic.
MORE_ELEMENTS = {"crossref-issns": 2_000, "kernel-authors": 1_000}
RUNS = 3

READINGS = {
    **{one.name: f"/metadata/{DOI}?format={one.name}" for one in FORMATS},
    **{name: f"/api/{name}/{DOI}" for name in ("records", "references", "relations")},
    "oai_dc": "/oai?verb=ListRecords&metadataPrefix=oai_dc",
    "redirect": f"/{DOI}",
    "form": f"/portal/edit/{DOI}",
    "first version": f"/portal/versions/1/{DOI}",
}
# A run of each kind of character that some pattern repeats, and of pairs that open and close.
RUNS_OF = [
    *' \u2003(<[,;.-/:%&#?"\\a1é語ﬃ',
    "a ",
    "1 ",
    "1.",
    "()",
    "<a ",
    "10.",
    "doi:",
    "%0A",
    "()<>",
]


@pytest.fixture(autouse=True)
def _no_cache_of_rich_text(monkeypatch):
    """It holds all the small record's texts and not the large one's, which would pass for growth."""
    monkeypatch.setattr(plain, "_without_markup", plain._without_markup.__wrapped__)


class Costs(dict):
    """The least CPU seconds, and the bytes, of each step."""

    def measure(self, step, send, *arguments, **options):
        # A full collection takes a time that depends on the whole process, not on this step.
        gc.disable()
        try:
            started = time.thread_time()
            response = send(*arguments, **options)
            seconds = time.thread_time() - started
        finally:
            gc.enable()
        assert response.status_code < 500, step
        self[step, "CPU"] = min(seconds, self.get((step, "CPU"), seconds))
        self[step, "bytes"] = len(response.getvalue())
        return response


def assert_linear(label, measure, size):
    """`measure(costs, size)` is repeated only while a ratio is too high, to rule out noise."""
    small, large = Costs(), Costs()
    measure(Costs(), size)  # To fill the caches.
    for _ in range(RUNS):
        measure(small, size)
        measure(large, 10 * size)
        ratios = {key: large[key] / small[key] for key in small if small[key]}
        if max(ratios.values()) <= MOST_GROWTH:
            break
    for unit in ("CPU", "bytes"):
        ratio, step = max((ratio, key[0]) for key, ratio in ratios.items() if key[1] == unit)
        print(f"\n{label}: {unit} grows at most {ratio:.1f} times ({step})", end="")
    assert {key: round(ratio, 1) for key, ratio in ratios.items() if ratio > MOST_GROWTH} == {}


def stored_bytes():
    with connection.cursor() as cursor:
        cursor.execute("SELECT sum(octet_length(d::text)) FROM metadata_declaration AS d")
        return cursor.fetchone()[0]


def half_changed(lines):
    """Change every second line, which is the worst case for a comparison."""
    changed = [line + "x" * (n % 2) for n, line in enumerate(lines.strip().splitlines())]
    return "\n".join(changed)


@pytest.mark.parametrize("shape", SHAPES)
def test_a_record_with_ten_times_as_many(press, settings, shape):
    settings.DATA_UPLOAD_MAX_MEMORY_SIZE = None
    # Signed in here, as a session made inside a trial would be undone with it.
    assert press.browser.get("/portal/").status_code == 200

    def measure(costs, count):
        with transaction.atomic():
            log = Log.of(costs.measure("deposit", press.post, "/deposits", SHAPES[shape](count)))
            assert log.only.status != "Failure", log.only.message
            costs["stored", "bytes"] = stored_bytes()
            for step, path in READINGS.items():
                response = costs.measure(step, press.browser.get, path)
                # ONIX has no record for some types of work, such as a dataset.
                is_not_for_onix = step == "onix" and b"cannot be given as ONIX" in response.content
                assert response.status_code < 400 or is_not_for_onix, step
            edit(costs)
            costs.measure("diff", press.browser.get, f"/portal/versions/2/{DOI}")
            transaction.set_rollback(True)

    def edit(costs):
        path = READINGS["form"]
        form = pages.fields(press.browser.get(path))
        form |= {name: half_changed(form[name]) for name in ("authors", "references")}
        form |= {"container": "Another Journal", "volume": "77", "publisher": "Another Press"}
        assert costs.measure("edit", press.browser.post, path, form).status_code == 302

    assert_linear(shape, measure, MORE_ELEMENTS.get(shape, ELEMENTS))


@pytest.mark.parametrize("unit", RUNS_OF, ids=ascii)
def test_a_run_of_characters_ten_times_as_long(press, client, settings, unit):
    settings.RA_MAX_ANONYMOUS_REQUESTS = 10**6
    press.register(record(DOI, volume=1, pages="10"))
    form = pages.fields(press.browser.get(READINGS["form"]))

    def measure(costs, length):
        def run(most):
            """Between other characters, so that it is not stripped and no pattern ends well."""
            return "10" + "".join(part * (most // len(unit)) for part in parts) + "!x"

        parts = list(unit) if unit == "()<>" else [unit]
        # The search boxes take 1,000 characters.
        short, long = run(length // 25), run(length)
        for name in ("q", "identifier"):
            costs.measure(f"search {name}", client.get, "/api/records", {name: short})
        costs.measure("portal search", press.browser.get, "/portal/dois", {"q": short})
        accept = {"Accept": "text/plain;" + long.encode().decode("latin-1")}
        costs.measure("Accept", client.get, f"/{DOI}", headers=accept)
        for position in range(7):
            cells = ["", "Journal of Examples", "Okafor", "1", "", "10", "2020"]
            cells[position] = run(length // 3)
            line = "|".join(cells) + "|||"
            costs.measure(f"query field {position}", press.post, "/queries", line.encode())
        for step, text in (("reference", "Okafor A (2020) J Examples 1, 10 "), ("DOI", f"{DOI}")):
            costs.measure(step, press.post, "/references", (text + run(length // 4)).encode())
        costs.measure("XML query", client.post, "/servlet/query", xml_query(long))
        costs.measure("form body", press.post, "/servlet/query", f"a={long}".encode())
        for name in ("authors", "pages", "issn", "isbn"):
            with transaction.atomic():
                data = form | {name: long}
                costs.measure(f"form {name}", press.browser.post, READINGS["form"], data)
                transaction.set_rollback(True)

    assert_linear(ascii(unit), measure, 2_000)


def xml_query(text):
    fields = "".join(f"<{name}>{escape(text)}</{name}>" for name in ("volume", "first_page"))
    return {
        "pid": "ada@example.org",
        "qdata": f"""<query_batch xmlns="http://www.crossref.org/qschema/2.0" version="2.0">
<head><doi_batch_id>queries</doi_batch_id></head>
<body><query key="a"><author>Okafor</author>{fields}<year>2020</year></query></body></query_batch>""",
    }
