"""What the tests of the writer's warnings share."""

from pathlib import Path

from tests.support.batches import batch, record

CASES = Path(__file__).parents[2] / "compatibility" / "cases"


def case(name):
    return (CASES / f"{name}.xml").read_bytes()


def relation(doi, relator="IsDerivedFrom"):
    return f'<relation relator="{relator}">{doi}</relation>'


def book(doi, title, isbn="9781234000097", **options):
    return record(
        doi, title=title, kind="Book", journal=None, identifiers=[("ISBN13", isbn)], **options
    )


def deposit_after_dry_run(depositor, content):
    """The log of a file, which a dry run before it must have foretold."""
    foretold = depositor.deposit(content, "?dry_run=1")
    log = depositor.deposit(content)
    assert foretold.records == log.records
    return log


def warnings_of(depositor, *records, **head):
    log = deposit_after_dry_run(depositor, batch(*records, **head))
    assert "Failure" not in [line.status for line in log.records], log.records
    return [line.warnings for line in log.records]
