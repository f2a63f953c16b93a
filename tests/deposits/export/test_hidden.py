"""An export has a member's hidden records, but a deposit of it does not make them public."""

from metadata.models import Declaration
from ra.handles.models import Handle
from tests.deposits.export.exporting import deposit_all, download, files_in, listed, then_forgotten
from tests.metadata.states import draft, hide
from tests.support.batches import article, crossref, journal, record

JOURNAL = (
    "<doi_data><doi>10.5555/j</doi><resource>https://press.example.org/j</resource></doi_data>"
)
HIDDEN = ["10.5555/j", "10.5555/b", "10.5555/kernel"]


def fill(press):
    press.deposit(crossref(journal(article("10.5555/a"), article("10.5555/b"), header=JOURNAL)))
    press.register(record("10.5555/kernel", title="Quokka"))
    for doi in HIDDEN:
        hide(press, doi)
    draft(press, "10.5555/soon")


def test_another_agency_gets_hidden_records_only_from_their_own_files(press):
    with then_forgotten():
        fill(press)
        [content] = download(press.client)

    assert sorted(doi for doi, _ in listed([content], "HIDDEN")) == sorted(HIDDEN)
    assert listed([content], "DRAFTS") == [("10.5555/soon",)]
    deposit_all(press, [content])
    assert [handle.name for handle in Handle.objects.all()] == ["10.5555/a"]

    hidden = [text for name, text in files_in(content).items() if name.startswith("hidden-")]
    deposit_all(press, hidden)
    assert Declaration.objects.get(name="10.5555/kernel").card.title == "Quokka"
    assert Declaration.objects.count() == 4


def test_sent_back_here_they_stay_hidden(press):
    fill(press)
    [content] = download(press.client)
    files = [text for name, text in files_in(content).items() if name.endswith(".xml")]
    lines = [line for text in files for line in press.deposit(text).records]

    assert {line.code for line in lines if line.doi in HIDDEN} == {"unchanged"}
    # The public article's file cannot name its hidden journal's DOI without stating its record.
    assert listed([content], "NOT EXACTLY THE SAME") == [("10.5555/a", "containers")]

    assert [found.name for found in Declaration.objects.all()] == ["10.5555/a"]
