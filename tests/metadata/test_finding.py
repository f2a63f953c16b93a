"""The one statement that finds an ordinary record gives what the ORM gives."""

from django.forms.models import model_to_dict

from metadata import finding
from metadata.models import AddedTerm
from metadata.status import status_of
from metadata.writer import edits
from tests.metadata.notices import NOTICE, PAPER, as_staff, notice, publish
from tests.support.batches import article


def stored(declaration):
    return (
        model_to_dict(declaration, exclude=["keys", "terms"]),
        model_to_dict(declaration.handle),
        model_to_dict(declaration.handle.owner),
        status_of(declaration),
    )


def test_it_reads_the_same_record_and_status(press):
    others = ["10.5555/Plain", "10.5555/gone", "10.5555/twin", "10.5555/é"]
    publish(press, article(PAPER), notice(), *map(article, others))
    as_staff(edits.withdrawal("10.5555/gone", "An error"))
    as_staff(edits.alias("10.5555/twin", PAPER))

    statuses = []
    for name in (PAPER, NOTICE, *others):
        found = finding.find_ordinary(name.replace("p", "P")).declaration
        assert stored(found) == stored(finding.declarations_named([name])[0])
        statuses.append(status_of(found).status)

    assert statuses == ["retracted", "active", "active", "withdrawn", "alias", "active"]
    assert [finding.find(name) for name in ("10.5555/É", "10.5555/Plain\0")] == [None, None]


def test_it_brings_the_terms_that_staff_have_added(press):
    publish(press, article(PAPER))
    assert finding.find(PAPER).dictionary.mapped("creationType", "Zine", "csl") != "pamphlet"

    AddedTerm.objects.create(
        value_list="creationType", name="Zine", definition='A "zine"', mappings="csl:pamphlet"
    )

    assert finding.find(PAPER).dictionary.mapped("creationType", "Zine", "csl") == "pamphlet"
