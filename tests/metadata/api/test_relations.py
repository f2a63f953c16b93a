"""/api/relations, /api/references and /api/cited-by."""

import pytest

from deposits import tasks
from tests.support.batches import EXAMPLE, fixture, record


def related(suffix, **targets):
    return record(
        f"10.5555/{suffix}",
        extra="".join(
            f'<relation relator="{k}">10.5555/{v}</relation>' for k, v in targets.items()
        ),
    )


@pytest.fixture
def ask(press, client):
    press.register(
        related("film", IsAdaptedFrom="novel", HasSubject="war"),
        related("novel", IsAutomaticallyTranslatedFrom="Saga"),
        related("saga", IsUpdatedVersionOf="film", HasTranslation="comic"),
        related("comic"),
    )

    def ask(suffix, **parameters):
        results = client.get(f"/api/relations/10.5555/{suffix}", parameters).json()["results"]
        return sorted(
            (edge["depth"], edge["relator"], edge["doi"][8:].lower())
            for edge in results
            if edge["doi"]
        )

    return ask


def test_a_relator_takes_in_those_under_it(ask):
    assert ask("film") == [(1, "HasSubject", "war"), (1, "IsAdaptedFrom", "novel")]
    assert ask("novel", relator="IsDerivedFrom") == [(1, "IsAutomaticallyTranslatedFrom", "saga")]
    assert (
        ask("saga", relator="IsReplacementFor")
        == ask("saga", relator="IsDerivedFrom")
        == [(1, "IsUpdatedVersionOf", "film")]
    )
    assert ask("film", relator="IsTranslatedFrom") == []


def test_inward_and_by_the_inverse(ask):
    assert ask("saga", relator="IsTranslatedFrom", direction="in") == [
        (1, "IsAutomaticallyTranslatedFrom", "novel"),
        (1, "IsTranslatedFrom", "comic"),
    ]
    assert ask("comic", relator="IsDerivedFrom") == [(1, "IsTranslatedFrom", "saga")]


def test_a_transitive_walk_ends_despite_a_cycle(ask):
    assert [
        (depth, doi) for depth, _, doi in ask("film", relator="IsDerivedFrom", transitive="true")
    ] == [
        (1, "novel"),
        (2, "saga"),
        (3, "film"),
    ]
    assert len(ask("film", relator="IsDerivedFrom", transitive="true", direction="in")) == 4


def test_a_relation_that_is_dropped_is_gone_from_both_ends(ask, press):
    press.register(related("film"), timestamp=101)

    assert ask("film") == ask("novel", direction="in") == []


def test_kernel_links_agents_and_crossref_relations_all_count(press, client):
    for name in ("every-element.xml", "crossref-journal.xml"):
        press.deposit(fixture(name))

    def edges(doi, **parameters):
        results = client.get(f"/api/relations/{doi}", parameters).json()["results"]
        return {(edge["relator"], edge["target"] or edge["name"]) for edge in results}

    assert edges("10.5555/studio", direction="in") == {("HasContributor", "10.5555/studio")}
    assert edges("10.5555/jtr.2020.170") >= {
        ("IsPartOf", "10.5555/jtr"),
        ("HasAuthor", "https://orcid.org/0000-0002-1825-0097"),
        ("HasEditor", "Chen, Wei"),
        ("IsDerivedFrom", "10.9999/readings"),
    }


def test_references_and_cited_by(press, client):
    press.deposit(fixture("crossref-journal.xml"))
    press.deposit(EXAMPLE)
    tasks.link_references()

    references = client.get("/api/references/10.5555/jtr.2020.170").json()["results"]
    assert [(one["key"], one["doi"]) for one in references] == [
        ("r1", "10.5555/Water.1970"),
        ("r2", None),
    ]
    assert [
        one["doi"] for one in client.get("/api/cited-by/10.5555/water.1970").json()["results"]
    ] == ["10.5555/jtr.2020.170"]


def test_an_unknown_relator_is_named(ask, client):
    response = client.get("/api/relations/10.5555/film?relator=isderivedfrom")

    assert (response.status_code, "did you mean IsDerivedFrom" in response.json()["detail"]) == (
        400,
        True,
    )
