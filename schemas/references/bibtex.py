"""Reads BibTeX and biblatex entries as works."""

import re
from collections.abc import Iterable, Iterator

from bibtexparser.middlewares.names import (
    parse_single_name_into_parts,
    split_multiple_persons_names,
)

from schemas.model.people import Contributor
from schemas.references.bibtex_syntax import Block, blocks_in
from schemas.references.citing import entry_of
from schemas.references.entries import Entry, Stated, date_of, doi_in
from schemas.references.latex import plain_text, rich_text
from schemas.text.lines import Line

_TYPES = {
    entry_type: creation_type
    for creation_type, entry_types in {
        "JournalArticle": "article",
        "Book": "book mvbook collection booklet reference",
        "BookChapter": "incollection inbook bookinbook",
        "EncyclopaediaEntry": "inreference",
        "ConferencePaper": "inproceedings conference",
        "ConferenceProceedings": "proceedings",
        "Thesis": "phdthesis mastersthesis thesis",
        "Report": "techreport report manual",
        "Dataset": "dataset data",
        "Standard": "standard",
        "Preprint": "unpublished preprint",
    }.items()
    for entry_type in entry_types.split()
}
_DEGREES = {"phdthesis": "PhD", "mastersthesis": "Master's"}
# What people escape in a DOI or a URL, though these fields are not LaTeX: `\_`, `{\%}`.
_NEEDLESS_ESCAPE = re.compile(r"\\url(?=\{)|\\(?=[_%&#~$])|[{}\s]")


def read(lines: Iterable[Line]) -> Iterator[Entry]:
    """Yield an entry for each in the file, however bad it is."""
    for block in blocks_in(lines):
        if isinstance(block, Entry):
            yield block
            continue
        doi, url = (_NEEDLESS_ESCAPE.sub("", block.fields.get(name, "")) for name in ("doi", "url"))
        yield entry_of(block.line, block.source, _stated(block), block.key, doi_in(doi, url), url)


def _stated(block: Block) -> Stated:
    fields = block.fields

    def text(*names: str) -> str:
        return plain_text(next(filter(None, map(fields.get, names)), ""))

    creation_type = _TYPES.get(block.type, "WebResource")
    if creation_type == "WebResource" and fields.get("eprint"):
        creation_type = "Preprint"
    is_report = creation_type in ("Report", "Standard")
    return Stated(
        "bibtex",
        creation_type,
        title=rich_text(fields.get("title", "")),
        subtitle=rich_text(fields.get("subtitle", "")),
        abstract=rich_text(fields.get("abstract", "")),
        people=[
            person
            for role in ("author", "editor", "translator")
            for person in _people(fields.get(role, ""), role)
        ],
        container=text("journal", "journaltitle", "booktitle", "shortjournal", "archiveprefix"),
        series=text("series"),
        date=date_of(text("date")) or date_of(text("year"), text("month")),
        volume=text("volume"),
        issue="" if is_report else text("number", "issue"),
        pages=text("pages"),
        article_number=text("eid", "articleno", "article-number"),
        chapter=text("chapter"),
        edition=text("edition"),
        publisher=text("publisher", "organization"),
        place=text("address", "location"),
        institution=text("school", "institution"),
        degree=(text("type") or _DEGREES.get(block.type, "")) if creation_type == "Thesis" else "",
        report_number=text("number") if is_report else "",
        standard_numbers=f"{text('issn')} {text('isbn')}",
        language=text("language", "langid"),
        keywords=re.split("[,;]", text("keywords")),
    )


def _people(names: str, role: str) -> Iterator[Contributor]:
    for name in split_multiple_persons_names(" ".join(names.split())):
        if name == "others":
            continue
        parts = parse_single_name_into_parts(name, strict=False)
        family, given, suffix = (
            plain_text(" ".join(words)) for words in (parts.von + parts.last, parts.first, parts.jr)
        )
        if parts.last == [name] and name.startswith("{") and name.endswith("}") and family:
            yield Contributor(name=family, organization=True, roles=(role,))
        elif family or given:
            yield Contributor(family or given, given if family else "", suffix, roles=(role,))
