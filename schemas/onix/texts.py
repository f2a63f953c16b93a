"""Reads ONIX's titles, abstracts, subjects and languages."""

from collections.abc import Iterator

from schemas.faults import quoted
from schemas.model.work import Subject, Text, Title
from schemas.onix import codes
from schemas.onix.composites import Composite
from schemas.onix.markup import read_passage, read_rich
from schemas.text.rich import RichText
from schemas.xml.elements import Element, text_of

# The code of list 22 for the language of the text.
TEXT_LANGUAGE = "01"


def titles_in(parent: Composite) -> tuple[Title, ...]:
    """Return the titles that are not empty. The first main one is the one to cite."""
    found = []
    for composite in parent.each("Title"):
        text_format = composite.attribute("textformat")
        element = composite.first("TitleText")
        text = read_rich(element, text_format)
        pieces = [
            read_rich(composite.first(name), text_format)
            for name in ("TitlePrefix", "TitleWithoutPrefix")
        ]
        if "TitleWithoutPrefix" not in composite:
            composite.require("TitleText", "the title")
        title = Title(
            text=text or RichText(" ".join(filter(None, pieces))),
            subtitle=read_rich(composite.first("Subtitle"), text_format),
            kind=codes.TITLE_KINDS.get(composite.code("TitleType") or "01", "alternative"),
            language=_language_attribute(composite, element),
        )
        if title.text or title.subtitle:
            found.append(title)
    return tuple(found)


def descriptions_in(parent: Composite) -> tuple[Text, ...]:
    """Return the abstracts and other texts. One of a type that has no name here keeps its code."""
    found = []
    for composite in parent.each("OtherText"):
        code = composite.code("TextTypeCode") or "01"
        kind, subtype = codes.TEXT_KINDS.get(code, ("other", code))
        element = composite.first("Text")
        text_format = composite.code("TextFormat") or composite.attribute("textformat")
        if text := read_passage(element, text_format):
            found.append(Text(text, kind, subtype, _language_attribute(composite, element)))
    return tuple(found)


def subjects_in(parent: Composite) -> tuple[Subject, ...]:
    """Return the subjects. A list of keywords gives one for each."""
    return tuple(
        subject for composite in parent.each("Subject") for subject in _subjects(composite)
    )


def languages_in(parent: Composite) -> tuple[str, tuple[tuple[str, str], ...]]:
    """Return the first language of the text, and the role and the tag of each other language."""
    main, others = "", []
    for composite in parent.each("Language"):
        role, code = composite.code("LanguageRole") or TEXT_LANGUAGE, composite.text("LanguageCode")
        tag = codes.language_tag(code)
        if not tag:
            composite.skip(f"{quoted(code)} is not in ISO 639; use a code such as eng or ger")
        elif role == TEXT_LANGUAGE and not main:
            main = tag
        else:
            others.append((role, tag))
    return main, tuple(others)


def _subjects(composite: Composite) -> Iterator[Subject]:
    scheme_code = composite.code("SubjectSchemeIdentifier") or codes.KEYWORDS
    scheme, code = composite.text("SubjectSchemeName"), composite.text("SubjectCode")
    element = composite.first("SubjectHeadingText")
    heading, language = text_of(element), _language_attribute(composite, element)
    if scheme_code == codes.KEYWORDS and not (scheme or code):
        for keyword in heading.split(";"):
            if keyword.strip():
                yield Subject(keyword.strip(), language=language)
    elif heading or code:
        if not scheme and scheme_code not in (codes.KEYWORDS, codes.PROPRIETARY_SUBJECTS):
            scheme = codes.SUBJECT_SCHEMES.get(scheme_code, f"ONIX scheme {scheme_code}")
        yield Subject(heading or code, scheme, code=code, language=language)


def _language_attribute(composite: Composite, child: Element | None) -> str:
    """Return the language that a text's own element states, or else the composite round it."""
    code = "" if child is None else child.get("language", "").strip()
    code = code or composite.attribute("language")
    tag = codes.language_tag(code) if code else ""
    if code and not tag:
        message = f"The language {quoted(code)} is not in ISO 639; use a code such as eng or ger."
        composite.checks.warn("unknown-code", composite.element, message)
    return tag
