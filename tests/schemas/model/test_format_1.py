"""The work of a record that format 1 stored as a kernel with details."""

import pytest

from schemas.model.description import Description
from schemas.model.details import Details
from schemas.model.kernel import Agent, Creation, Identifier, Link, Name

IN_A_JOURNAL = Link(
    names=(Name("Pond Studies", "PrincipalTitle"),),
    role="Part",
    sequence=(Identifier("VolumeNumber", "7"), Identifier("IssueNumber", "2")),
)


@pytest.mark.parametrize(
    ("name", "titles"),
    [
        ("Pond Studies, volume 7, issue 2", []),
        ("10.5555/issue", []),
        ("A special issue on newts", ["A special issue on newts"]),
    ],
)
def test_a_name_that_stood_in_for_a_title_is_one_only_if_it_was_edited(name, titles):
    kernel = Creation(
        names=(Name(name, "Name"),),
        structural_type="Abstraction",
        modes=("Visual",),
        characters=("Language",),
        types=("JournalIssue",),
        agents=(Agent(Name("Wall Books", "PrincipalName"), role="Publisher"),),
        links=(IN_A_JOURNAL,),
    )
    work = Description(kernel, Details(genre="journal-issue")).work
    assert [title.text for title in work.titles] == titles
