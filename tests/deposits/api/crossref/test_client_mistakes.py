"""What a client may try on Crossref's routes that Crossref does not have."""

import io
import zipfile

import pytest
from lxml import etree

from deposits.models import Batch
from tests.support.batches import EXAMPLE, batch, record
from tests.support.pages import file


@pytest.mark.parametrize("route", ["/servlet/deposit", "/v2/deposits"])
def test_a_dry_run_is_refused_rather_than_registered(press, route):
    for query, field in (("?dryRun=1", {}), ("", {"dry_run": "1"})):
        response = press.client.post(route + query, {"fname": file(EXAMPLE), **field})
        assert (response.status_code, "no dry run here" in response.text) == (400, True)

    assert not Batch.objects.exists()


def test_a_zip_is_polled_by_its_own_name(press):
    for names in ("ab", "cd"):
        with zipfile.ZipFile(content := io.BytesIO(), "w") as archive:
            for name in names:
                archive.writestr(f"{name}.xml", batch(record(f"10.5555/{name}")))
        press.client.post("/servlet/deposit", {"fname": file(content.getvalue(), "z.zip")})

    answer = press.client.get("/servlet/submissionDownload", {"file_name": "z.zip"})

    assert etree.fromstring(answer.getvalue()).xpath("//doi/text()") == ["10.5555/c", "10.5555/d"]
