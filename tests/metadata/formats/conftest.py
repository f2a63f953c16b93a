from pathlib import Path

import pytest

CASES = Path(__file__).parents[2] / "compatibility" / "cases"


@pytest.fixture
def case(press):
    """Deposits the file of this name, which stands for a kind of record that is easily got wrong."""

    def deposit(name):
        log = press.deposit((CASES / f"{name}.xml").read_bytes())
        assert all(record.status != "Failure" for record in log.records), log.records
        return [record.doi for record in log.records]

    return deposit
