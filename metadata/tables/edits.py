"""Builds the writer's `Edit` for a row of a table of works."""

from msgspec.structs import replace

from metadata.tables import merging
from metadata.writer import DoiState, Edit, RuleError, rules
from ra.handles.values import HandleValue
from schemas.faults import join_words
from schemas.model.description import Description
from schemas.model.kernel import Party
from schemas.model.rows import StatedFacts, TableRow

# What a DOI's history calls the change.
ACTION = "deposited in a table"


def for_row(row: TableRow, registrant: str) -> Edit:
    """Return the edit that registers or updates a row's DOI, and leaves its timestamp alone.

    `registrant` stands in for the publisher of a new work that names none.
    """
    facts = row.facts
    describes = facts != StatedFacts(url=facts.url)

    def change(current: DoiState) -> DoiState:
        if not current.version:
            _check_new(row)
        values = current.values
        if facts.url:
            values = rules.with_url(values or (HandleValue(1, "URL", facts.url),), facts.url)
        description = _described(current, facts, registrant) if describes else current.description
        return replace(current, values=values, description=description)

    return Edit(
        row.doi,
        ACTION,
        change,
        may_create=True,
        describes=describes,
        source=row.source,
        line=row.line,
        replaces_draft=True,
    )


def _check_new(row: TableRow) -> None:
    needed = {"URL": row.facts.url, "Title": row.facts.title}
    if missing := [f"a {name}" for name, value in needed.items() if not value]:
        message = f"This DOI is not registered yet, so its row needs {join_words(missing, 'and')}."
        raise RuleError("missing-cell", message)


def _described(current: DoiState, facts: StatedFacts, registrant: str) -> Description:
    stored = current.description
    if stored is None and not facts.title:
        raise RuleError("missing-cell", "This DOI has no metadata yet, so its row needs a Title.")
    if stored and isinstance(stored.stored_kernel, Party):
        message = "This DOI names a person or an organisation, so a table can change only its URL."
        raise RuleError("other-referent", message)
    return merging.with_facts(stored or merging.blank(facts, registrant), facts)
