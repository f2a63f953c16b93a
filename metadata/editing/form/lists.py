"""The rows for a work's abstracts, licences, funders, relations, titles, dates and notices."""

import dataclasses

from msgspec.structs import replace

from metadata.editing.form import choices, values
from metadata.editing.form.elements import (
    Blank,
    Field,
    InvalidError,
    Registration,
    Rows,
    Widget,
    attribute,
    first_of,
    items_apart_from,
    items_at,
)
from schemas import names
from schemas.model.bibliographic import issued_date
from schemas.model.parts import Crossmark, Funding, Licence, Relation, Update
from schemas.model.people import Identifier
from schemas.model.work import Date, Format, Place, Text, Title
from schemas.text.rich import NO_TEXT, to_plain
from schemas.text.rich.typed import from_typed, from_typed_passage, to_typed, to_typed_passage

_FUNDER_REGISTRY = "10.13039/"
# The schemes that may be typed before a related identifier, as in `arXiv:2101.00001`.
_LABELLED_SCHEMES = ("arxiv", "pmid", "pmcid", "isbn", "issn", "handle", "ark")

_LANGUAGE = attribute(
    "language", "Language", values.language, values.language_name, suggestions="languages", width=1
)


def _lacks(field: str, message: str, is_complete: object) -> tuple[str, str] | None:
    return None if is_complete else (field, message)


ABSTRACTS = Rows(
    "abstracts",
    "",
    "Abstract",
    **items_at("work.descriptions"),
    elements=(
        attribute(
            "text",
            "Abstract",
            from_typed_passage,
            to_typed_passage,
            help="Leave a blank line between paragraphs.",
            widget=Widget.PARAGRAPHS,
            takes_markup=True,
        ),
        attribute("kind", "Kind of text", choices=choices.text_kinds, width=1),
        _LANGUAGE,
    ),
    blanks={"new": Blank(Text(NO_TEXT, "abstract"), "Add a translation or another text")},
    summary=lambda text: to_plain(text.text),
    problem=lambda text: _lacks("text", "Write the text, or remove this row.", text.text),
)


def _with_terms(licence: Licence, terms: Licence) -> Licence:
    """Return another licence, which applies where and when this one did."""
    return replace(terms, applies_to=licence.applies_to, start=licence.start, end=licence.end)


def _with_other_url(licence: Licence, url: str) -> Licence:
    if not url and licence.url in choices.LICENCES:
        return licence  # One from the list has just taken its place.
    if not (url and licence.url):
        return replace(licence, url=values.url(url))
    return _with_terms(licence, choices.LICENCES.get(url) or Licence(values.url(url)))


LICENCES = Rows(
    "licences",
    "",
    "Licence",
    **items_at("parts.licences"),
    elements=(
        Field(
            "listed",
            "Licence",
            lambda licence: licence.url if licence.url in choices.LICENCES else "",
            lambda licence, url: _with_terms(licence, choices.LICENCES.get(url, Licence())),
            choices=choices.licences,
            width=2,
        ),
        Field(
            "url",
            "Or the address of another",
            lambda licence: "" if licence.url in choices.LICENCES else licence.url,
            _with_other_url,
            width=2,
        ),
        attribute(
            "name",
            "Its name",
            rare=True,
            applies_to=lambda licence: licence.url not in choices.LICENCES,
        ),
        attribute("applies_to", "For", choices=choices.licensed_versions, width=2, rare=True),
        attribute("start", "From", values.day, width=1, rare=True),
        attribute("end", "Until", values.day, width=1, rare=True),
    ),
    blanks={"new": Blank(Licence(), "Add a licence")},
    summary=lambda licence: licence.name or licence.url or "Free to read",
)


def _with_funder_id(funding: Funding, text: str) -> Funding:
    typed = []
    name = names.as_typed(text)
    if name.isascii() and name.isdecimal() and not name.startswith("0"):
        name = _FUNDER_REGISTRY + name
    if name.startswith(_FUNDER_REGISTRY):
        typed = [f"https://doi.org/{values.doi(name)}"]
    elif text:
        typed = [values.ror(text)]
    identifiers = (*typed, *funding.identifiers[1:])
    return replace(funding, identifiers=identifiers, identifier_scheme="", scheme_uri="")


FUNDERS = Rows(
    "funders",
    "",
    "Funder",
    **items_at("parts.funding"),
    elements=(
        attribute("funder", "Funder", width=2),
        Field(
            "identifier",
            "ROR ID or Funder ID",
            lambda funding: next(iter(funding.identifiers), "").rpartition(_FUNDER_REGISTRY)[2],
            _with_funder_id,
            width=1,
        ),
        Field(
            "awards",
            "Grant numbers",
            lambda funding: "; ".join(funding.awards),
            lambda funding, text: replace(funding, awards=values.listed(text, funding.awards)),
            width=1,
        ),
        attribute("award_title", "Title of the grant", width=2, rare=True),
        attribute("award_uri", "Address of the grant", values.url, width=2, rare=True),
        first_of("grant_dois", "DOI of the grant", values.doi, width=2, rare=True),
    ),
    blanks={"new": Blank(Funding(), "Add a funder")},
    summary=lambda funding: " ".join((funding.funder, *funding.awards)),
    problem=lambda funding: _lacks(
        "funder", "Name the funder.", funding.funder or funding.identifiers or funding.grant_dois
    ),
)


def _with_relator(relation: Relation, relator: str) -> Relation:
    return replace(relation, relator=relator, stated_as="", datacite_type="", onix_code="")


def _with_target(relation: Relation, text: str) -> Relation:
    label, _, rest = text.partition(":")
    if names.looks_like_name(names.as_typed(text)):
        scheme, target = "doi", values.doi(text)
    elif rest.startswith("//"):
        scheme, target = "uri", values.url(text)
    elif label.lower() in _LABELLED_SCHEMES and rest:
        scheme, target = label.lower(), text if label.lower() == "ark" else rest.strip()
    elif not text or relation.scheme not in ("doi", "uri", ""):
        scheme, target = relation.scheme, text
    else:
        raise InvalidError("Write a DOI, a web address, or a number such as arXiv:2101.00001.")
    return replace(relation, scheme=scheme, target=target, identifiers=())


RELATIONS = Rows(
    "relations",
    "",
    "Related work",
    **items_at("parts.relations"),
    elements=(
        Field(
            "relation",
            "This work",
            lambda relation: relation.relator,
            _with_relator,
            choices=choices.relations,
            width=2,
        ),
        Field("target", "DOI or address", lambda relation: relation.target, _with_target, width=2),
        attribute("description", "What the other work is", rare=True),
    ),
    blanks={"new": Blank(Relation("IsRelatedTo", ""), "Add a related work")},
    summary=lambda relation: f"{choices.in_words(relation.relator)} {relation.target}",
    problem=lambda relation: _lacks(
        "target", "Give the other work's DOI or address.", relation.target or relation.item
    ),
)

TITLES = Rows(
    "titles",
    "Other titles",
    "Other title",
    **items_apart_from("work.titles", lambda record: [record.work.main_title]),
    elements=(
        attribute("text", "Other title", from_typed, to_typed, takes_markup=True, width=2),
        attribute("kind", "Kind of title", choices=choices.title_kinds, width=1),
        _LANGUAGE,
        attribute("subtitle", "Its subtitle", from_typed, to_typed, takes_markup=True, rare=True),
    ),
    blanks={"new": Blank(Title(NO_TEXT, kind="translated"), "Add a title")},
    summary=lambda title: to_plain(title.text),
    problem=lambda title: _lacks("text", "Write the title, or remove this row.", title.text),
    rare=True,
    applies_to=lambda record: bool(record.work.titles),
)
# The same list for a work that has no title yet.
FIRST_TITLES = dataclasses.replace(TITLES, applies_to=lambda record: not record.work.titles)

DATES = Rows(
    "dates",
    "Other dates",
    "Other date",
    **items_apart_from("work.dates", lambda record: [issued_date(record.work)]),
    elements=(
        attribute("kind", "Kind of date", choices=choices.date_kinds, width=1),
        attribute("value", "Date or period", values.period, width=1),
        attribute("medium", "Medium", choices=choices.media, width=1, rare=True),
        attribute("note", "Note", width=1, rare=True),
    ),
    blanks={"new": Blank(Date("accepted", ""), "Add a date")},
    summary=lambda date: f"{choices.in_words(date.kind)} {date.value}",
    problem=lambda date: _lacks("value", "Write the date, or remove this row.", date.value),
    rare=True,
    applies_to=lambda record: bool(record.work.dates),
)


def _with_first_dates(record: Registration, dates: tuple[Date, ...]) -> Registration:
    """Return the record with these other dates. It is still cited by its issue's or book's date."""
    work, cited = record.work, issued_date(record.work)
    if cited and not work.dates:
        work = replace(work, dates=(replace(cited, kind="published"),))
    return replace(record, work=replace(work, dates=(*work.dates, *dates)))


# The same list for a work that has no date of its own yet.
FIRST_DATES = dataclasses.replace(
    DATES, put=_with_first_dates, applies_to=lambda record: not record.work.dates
)


def _standard_numbers(record: Registration) -> list[Identifier]:
    return [one for one in record.work.identifiers if one.scheme in ("ISSN", "ISBN")]


IDENTIFIERS = Rows(
    "identifiers",
    "Other identifiers",
    "Identifier",
    **items_apart_from("work.identifiers", _standard_numbers),
    elements=(
        Field(
            "scheme",
            "Kind of identifier",
            lambda identifier: identifier.scheme,
            lambda identifier, scheme: Identifier(scheme, identifier.value),
            choices=choices.identifier_schemes,
            width=1,
        ),
        attribute("value", "Identifier", width=2),
        attribute("label", "What you call it", width=1, rare=True),
    ),
    blanks={"new": Blank(Identifier("local", ""), "Add an identifier")},
    summary=lambda identifier: identifier.value,
    problem=lambda one: _lacks("value", "Write the identifier, or remove this row.", one.value),
    rare=True,
)

PLACES = Rows(
    "places",
    "Places that it is about",
    "Place",
    **items_at("work.places"),
    elements=(attribute("name", "Place"),),
    blanks={"new": Blank(Place(), "Add a place")},
    summary=lambda place: place.name,
    rare=True,
)

FORMATS = Rows(
    "formats",
    "File formats",
    "Format",
    **items_at("work.formats"),
    elements=(
        Field(
            "text",
            "Format, such as text/csv",
            lambda one: one.text or one.media_type,
            lambda one, text: replace(one, text=text) if one.text else Format(text),
        ),
    ),
    blanks={"new": Blank(Format(), "Add a format")},
    summary=lambda one: one.text or one.media_type,
    rare=True,
)


def _with_updates(record: Registration, updates: tuple[Update, ...]) -> Registration:
    """Return the record as a notice that states these updates of works."""
    crossmark = replace(record.parts.crossmark or Crossmark(), updates=updates)
    return replace(record, parts=replace(record.parts, crossmark=crossmark))


def _incomplete_update(update: Update) -> tuple[str, str] | None:
    if not update.doi:
        return "doi", "Give the DOI of the work that the notice is about."
    return _lacks("date", "Give the day of the notice.", update.date)


UPDATES = Rows(
    "updates",
    "",
    "Notice",
    lambda record: record.parts.crossmark.updates if record.parts.crossmark else (),
    _with_updates,
    elements=(
        attribute("type", "Kind of notice", choices=choices.updates, width=1),
        attribute("doi", "About the DOI", values.doi, width=2),
        attribute("date", "Day of the notice", values.day, width=1),
    ),
    blanks={"new": Blank(Update("", "correction"), "Add a work that it is about")},
    summary=lambda update: f"{choices.in_words(update.type)} of {update.doi}",
    problem=_incomplete_update,
    rare=True,
)
