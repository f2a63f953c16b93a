"""Tables in the portal: the question, the preview, and faults by row and column."""

from deposits.models import Failure
from tests.support.batches import batch, record
from tests.support.clients import target
from tests.support.pages import file, rows, words
from tests.support.tables import new, table

VERDICT = "//*[@id='verdict']/strong"


def upload(press, *contents, **fields):
    files = [file(content, "works.csv") for content in contents]
    return press.browser.post("/portal/upload", {"files": files, **fields}, follow=True)


def press_button(press, page, action):
    return press.browser.post(f"/portal/batches/{page.context['batch'].pk}/{action}", follow=True)


def test_a_table_of_works_is_previewed_and_then_registered(press):
    press.register(record("10.5555/w1", title="Work 1"))
    content = table(new(1, Pages="3-9"), new(2, "10.5555", Title="<b id=x>"), new(3, Date="soon"))

    preview = upload(press, content, **{"as": "records"})
    shown = words(press.browser.get(preview.request["PATH_INFO"], {"outcome": "all"}))

    assert words(preview, VERDICT).startswith("Checked only: 1 would be added, 1 would be updated")
    assert 'Row 4 Would fail 10.5555/w3 Column E (Date): "soon" is not a date' in words(preview)
    assert ("Changes: URL, Pages" in shown, "(generated) <b id=x>" in shown) == (True, True)
    assert target("10.5555/w1") != new(1)["URL"]

    done = press_button(press, preview, "deposit")
    listed = rows(press.browser.get(f"{done.request['PATH_INFO']}/dois"))

    assert words(done, "//h1") == "works.csv"
    assert [(row[0], row[4][:16]) for row in listed[1:]] == [
        *(("2", "updated"), ("3", "added"), ("4", "failed: Column E"))
    ]
    assert (listed[2][1] in shown, target(listed[2][1])) == (True, new(2)["URL"])


def test_only_the_tables_of_an_upload_wait_for_a_preview(press):
    upload(press, batch(record("10.5555/xml")), table(new(1)), **{"as": "records"})

    assert (bool(target("10.5555/xml")), target("10.5555/w1")) == (True, None)


def test_a_url_list_says_once_that_its_dois_are_not_registered(press):
    page = upload(press, table(*(new(n, "10.5555" * (n % 2)) for n in range(30))))

    assert words(page).count("not registered") == 1
    assert "not a DOI name" not in words(page)
    assert words(page, "//*[@id='notes']").startswith(
        'The column "Title" was ignored. A URL list changes only URLs.30 of these DOIs are not'
    )
    assert (words(page, VERDICT), Failure.objects.count()) == ("30 failed.", 0)
    assert "Preview it as a table of works" in words(page, "//button")
    assert (
        words(press_button(press, page, "other-way"), VERDICT) == "Checked only: 30 would be added."
    )


def test_the_csv_template_has_the_columns_that_are_read(press):
    template = press.browser.get("/portal/spreadsheet/template.csv").getvalue()

    log = press.deposit(template + b"10.5555/a,https://a.example/,dataset,Ponds\r\n", "?as=records")

    assert (template.count(b","), log.codes, log.root.get("notes")) == (22, ["added"], None)
