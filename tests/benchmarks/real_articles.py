"""The real articles of the matching data, repeated under new names to make a load of any size."""

from itertools import count, islice

from tests.support import batches, matching, reference


def works():
    """Endless. Each later round has other volumes, or its articles would be duplicates."""
    real = reference.json_lines("works.jsonl.gz")
    for round_number in count():
        for work in real:
            volume = f"{round_number}0{work['volume'] or ''}" if round_number else work["volume"]
            yield work | {"doi": f"10.5555/{round_number}.{work['doi'][3:]}", "volume": volume}


def kernel_batches(total, *, size=1000, timestamp=1, edition=""):
    """Batches of `total` articles. An `edition` is added to every title."""
    records = (
        matching.as_record(work | {"title": work["title"] + edition})
        for work in islice(works(), total)
    )
    while some := list(islice(records, size)):
        yield batches.batch(*some, timestamp=timestamp)
