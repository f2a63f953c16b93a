"""The formats on offer, and which of them a request wants."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from metadata.formats import bibtex, crossref, csl, datacite, kernel, rdf, ris, schema_org
from metadata.formats.item import Item
from ra.web.negotiation import ranked


class Format(NamedTuple):
    name: str
    label: str
    # Its own type first, then others that it answers to.
    media_types: tuple[str, ...]
    # None for the two that need more than the item: the page and the citation.
    write: Callable[[Item], str] | None = None
    # If set, an Accept header gets this format only for a record that came in that one. Zotero takes
    # the first that it is given, and CSL serves it better for any other record.
    negotiated_only_for: str = ""


PAGE = Format("html", "Page", ("text/html", "application/xhtml+xml"))
CITATION = Format(
    "citation", "Citation", ("text/x-bibliography", "text/bibliography", "text/plain")
)
DOWNLOADS = (
    Format(
        "kernel",
        "Kernel XML",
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
        "crossref",
        "Crossref XML",
        ("application/vnd.crossref.deposit+xml",),
        crossref.write_deposit,
    ),
    Format(
        "unixref",
        "Crossref unixref",
        ("application/vnd.crossref.unixref+xml",),
        crossref.write_unixref,
        negotiated_only_for="crossref",
    ),
    Format(
        "unixsd", "Crossref unixsd", ("application/vnd.crossref.unixsd+xml",), crossref.write_unixsd
    ),
)
FORMATS = (PAGE, *DOWNLOADS, CITATION)


class Wanted(NamedTuple):
    format: Format
    media_type: str
    parameters: dict[str, str]


def acceptable(name: str, accept: str) -> Iterator[Wanted]:
    """Best first. `name` is the `format` parameter, which outranks the header."""
    if name:
        # An unencoded plus in a media type arrives as a space.
        asked = name.lower().replace(" ", "+")
        yield from (
            Wanted(f, f.media_types[0], {}) for f in FORMATS if asked in (f.name, *f.media_types)
        )
        return
    choices = ranked(accept) or ranked("*/*")
    named = {choice.value for choice in choices}
    for choice in (choice for choice in choices if choice.quality):
        for one in FORMATS:
            own = one.media_types[0]
            if choice.value in one.media_types:
                yield Wanted(one, own if one is PAGE else choice.value, choice.parameters)
            elif own not in named and choice.value == _wildcard_for(own, named):
                yield Wanted(one, own, {})


def _wildcard_for(media_type: str, named: set[str]) -> str:
    """A type takes its quality from the most specific range that covers it."""
    family = media_type.partition("/")[0] + "/*"
    return family if family in named else "*/*"
