"""The overview, uploads, batches and moves."""

from deposits.models import Failure, UrlMove
from tests.deposits.portal.routes import DEPOSITOR, MARK, VIEWER, doi_of
from tests.support.batches import batch, record
from tests.support.pages import confirm, file
from tests.support.tables import new, table

ROUTES = {
    "home": (VIEWER, DEPOSITOR),
    "failures": (VIEWER, DEPOSITOR),
    "dismiss": (VIEWER, DEPOSITOR),
    "upload": (DEPOSITOR, DEPOSITOR),
    "batches": (VIEWER, DEPOSITOR),
    "batch": (VIEWER, DEPOSITOR),
    "progress": (VIEWER, DEPOSITOR),
    "original": (VIEWER, DEPOSITOR),
    "log": (VIEWER, DEPOSITOR),
    "failures-csv": (VIEWER, DEPOSITOR),
    "deposit-checked": (VIEWER, DEPOSITOR),
    "dismiss-many": (VIEWER, DEPOSITOR),
    "other-way": (VIEWER, DEPOSITOR),
    "dois-csv": (VIEWER, DEPOSITOR),
    "spreadsheet": (DEPOSITOR, DEPOSITOR),
    "template-xlsx": (VIEWER, DEPOSITOR),
    "template-csv": (VIEWER, DEPOSITOR),
    "moves": (DEPOSITOR, DEPOSITOR),
    "undo": (VIEWER, DEPOSITOR),
}


def fill(member, n):
    browser, doi = member.browser, doi_of(member, n)
    works = [
        record(name, f"https://old{n}.example.org/{MARK}", title=MARK + str(n))
        for name in (doi, doi + "2")
    ]
    content = batch(*works, record(doi + "3", MARK), batch_id=MARK)
    for check in ({}, {"check": "on"}):
        browser.post("/portal/upload", {"files": file(content, f"{MARK}.xml"), **check})
    checked = member.member.batches.latest("pk").pk
    confirm(browser, "/portal/moves", {"old": f"old{n}.example.org", "new": "new.example.org/Zq_"})
    marked = {"Title": MARK, "Journal": MARK, MARK: MARK}
    rows = table(new(n, doi + "5", **marked), new(n, doi + "6", Date=MARK))
    browser.post("/portal/upload", {"files": file(rows, f"{MARK}.csv"), "as": "records"})
    previewed = member.member.batches.latest("pk").pk
    return {
        **dict.fromkeys(("other-way", "dois-csv"), previewed),
        "dismiss": Failure.objects.latest("pk").pk,
        **dict.fromkeys(
            ("batch", "progress", "original", "log", "failures-csv", "deposit-checked"), checked
        ),
        "undo": UrlMove.objects.latest("pk").pk,
    }
