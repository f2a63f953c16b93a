"""The formats on offer, and which of them a request wants."""

from collections.abc import Callable, Iterator, Mapping
from functools import lru_cache
from typing import NamedTuple

from metadata.formats import (
    bibtex,
    crossref,
    csl,
    datacite,
    formatted_citation,
    kernel,
    onix,
    rdf,
    ris,
    schema_org,
)
from metadata.formats.item import Item
from ra.web.negotiation import ranked
from schemas.crossref.writer import InexpressibleError
from schemas.crossref.writer.adapting import as_crossref_work

# No more of an Accept header is read, and this bounds what the cache of choices holds.
_LONGEST_REQUEST = 2_000


class Format(NamedTuple):
    """An output: its name in the `format` parameter, its label on a page, and its writer."""

    name: str
    label: str
    # Its own type first, then others that it answers to.
    media_types: tuple[str, ...]
    # None for the two that need more than the item: the page and the citation.
    write: Callable[[Item], str] | None = None
    # If set, an Accept header gets this format only for a record that came in that one. Zotero takes
    # the first that it is given, and CSL serves it better for any other record.
    negotiated_only_for: str = ""
    # A quick test, by which a page leaves out a link. `write` may still refuse a record that passes.
    can_express: Callable[[Item], bool] = lambda item: True


def _suits_crossref(item: Item) -> bool:
    """Return whether the record is our own, and of a type that Crossref's schema has."""
    if item.declaration is None or item.declaration.handle_id is None:
        return False
    try:
        as_crossref_work(item.description.work)
    except InexpressibleError:
        return False
    return True


PAGE = Format("html", "Page", ("text/html", "application/xhtml+xml"))
CITATION = Format(
    "citation", "Citation", ("text/x-bibliography", "text/bibliography", "text/plain")
)
DOWNLOADS = (
    Format(
        "kernel",
        "DOI XML",
        ("application/vnd.doi.kernel+xml", "application/xml", "text/xml"),
        kernel.write,
    ),
    Format(
        "csl",
        "CSL JSON",
        (
            "application/vnd.citationstyles.csl+json",
            "application/citeproc+json",
            "application/json",
        ),
        csl.write,
    ),
    Format("bibtex", "BibTeX", ("application/x-bibtex", "text/x-bibtex"), bibtex.write),
    Format("ris", "RIS", ("application/x-research-info-systems",), ris.write),
    Format("rdf", "RDF/XML", ("application/rdf+xml",), rdf.xml),
    Format("turtle", "Turtle", ("text/turtle",), rdf.turtle),
    Format(
        "jsonld",
        "schema.org",
        ("application/vnd.schemaorg.ld+json", "application/ld+json"),
        schema_org.write,
    ),
    Format("datacite", "DataCite XML", ("application/vnd.datacite.datacite+xml",), datacite.write),
    Format(
        "datacite-json",
        "DataCite JSON",
        ("application/vnd.datacite.datacite+json",),
        datacite.write_json,
        negotiated_only_for="datacite",
    ),
    Format(
        "crossref",
        "Crossref XML",
        ("application/vnd.crossref.deposit+xml",),
        crossref.write_deposit,
        can_express=_suits_crossref,
    ),
    Format(
        "unixref",
        "Crossref unixref",
        ("application/vnd.crossref.unixref+xml",),
        crossref.write_unixref,
        negotiated_only_for="crossref",
        can_express=_suits_crossref,
    ),
    Format(
        "unixsd",
        "Crossref unixsd",
        ("application/vnd.crossref.unixsd+xml",),
        crossref.write_unixsd,
        can_express=_suits_crossref,
    ),
    Format(
        "onix",
        "ONIX for DOI",
        ("application/vnd.medra.onixdoi+xml",),
        onix.write,
        can_express=onix.can_express,
    ),
)
FORMATS = (PAGE, *DOWNLOADS, CITATION)


class Wanted(NamedTuple):
    """A format that a request accepts, with the media type to answer in and its parameters."""

    format: Format
    media_type: str
    parameters: dict[str, str]

    @property
    def content_type(self) -> str:
        """Return the media type, with a charset unless the format states its own."""
        if "json" in self.media_type or "xml" in self.media_type:
            return self.media_type
        return f"{self.media_type}; charset=utf-8"

    def write(self, item: Item, query: Mapping[str, str]) -> str:
        """Return the record in this format, which is not the page. `query` is the request's."""
        if self.format.write:
            return self.format.write(item)
        return formatted_citation.write(item, *self.style_and_locale(query))

    def style_and_locale(self, query: Mapping[str, str]) -> tuple[str, str]:
        """Return the citation style and locale. The query outranks the media type's parameters."""
        asked = {} if self.format is PAGE else dict(self.parameters)
        asked |= {name: value for name, value in query.items() if value}
        return (
            asked.get("style", formatted_citation.DEFAULT_STYLE),
            asked.get("locale", formatted_citation.DEFAULT_LOCALE),
        )


def for_record(name: str, accept: str, item: Item) -> list[Wanted]:
    """Return the `acceptable` formats that suit a record. One that is asked for alone always does."""
    choices = list(_acceptable(name[:_LONGEST_REQUEST], accept[:_LONGEST_REQUEST]))
    if len(choices) == 1:
        return choices
    source = item.description.work.source
    return [choice for choice in choices if choice.format.negotiated_only_for in ("", source)]


@lru_cache(maxsize=256)
def _acceptable(name: str, accept: str) -> tuple[Wanted, ...]:
    return tuple(acceptable(name, accept))


def acceptable(name: str, accept: str) -> Iterator[Wanted]:
    """Yield the formats that a request accepts, best first.

    `name` is the `format` parameter. If there is one, the Accept header is not read.
    """
    return _named(name) if name else _negotiated(accept)


def _named(name: str) -> Iterator[Wanted]:
    # An unencoded plus in a media type arrives as a space.
    asked = name.lower().replace(" ", "+")
    for offered in FORMATS:
        if asked == offered.name or asked in offered.media_types:
            yield Wanted(offered, offered.media_types[0], {})


def _negotiated(accept: str) -> Iterator[Wanted]:
    choices = ranked(accept) or ranked("*/*")
    listed = {choice.value for choice in choices}
    for choice in choices:
        if not choice.quality:
            continue
        for offered in FORMATS:
            own_type = offered.media_types[0]
            if choice.value in offered.media_types:
                media_type = own_type if offered is PAGE else choice.value
                yield Wanted(offered, media_type, choice.parameters)
            elif own_type not in listed and choice.value == _wildcard_for(own_type, listed):
                yield Wanted(offered, own_type, {})


def _wildcard_for(media_type: str, listed: set[str]) -> str:
    """Return the most specific range in the header that covers a type, and so gives its quality."""
    family = media_type.partition("/")[0] + "/*"
    return family if family in listed else "*/*"
