import pytest

from tests.support import content_types
from tests.support.batches import crossref, record

WORKS = [
    record(
        "10.5555/water",
        title="The Structure of Ordinary Water",
        authors=["Frank, Henry S.", "Wen, Wen-Yang"],
        journal="Proceedings of the National Academy of Sciences of the United States of America",
        issns=["0027-8424"],
        volume=69,
        issue=4,
        pages="635-641",
        date="1970",
    ),
    record(
        "10.5555/foam",
        title="Efficient flow of α-helical foams in confined films",
        authors=["van der Müller, Inês"],
        journal="Journal of Chemical Physics",
        volume=12,
        number="e00170",
        date="2013",
    ),
    record(
        "10.5555/ice",
        title="Лёд и пламень в северных морях",
        authors=["Хохлов, Юрий"],
        journal="Вестник океанологии",
        volume=3,
        pages="10-20",
        date="2001",
    ),
    record(
        "10.5555/twin.1",
        title="A letter on tides",
        authors=["Wang, A"],
        volume=5,
        pages="77",
        date="2005",
    ),
    record(
        "10.5555/twin.2",
        title="A note on waves",
        authors=["Wang, B"],
        volume=5,
        pages="77",
        date="2005",
    ),
    record(
        "10.5555/(SICI)1<2::A>3.0.CO;2-#",
        title="Odd | names",
        authors=["Odd, A"],
        volume=1,
        pages="2",
    ),
]


@pytest.fixture
def corpus(press):
    press.register(*WORKS)
    press.deposit(crossref(content_types.BODIES["book"][0]))
    return press
