"""Writes the composites that describe a work: its titles, people, subjects, texts and dates."""

from collections.abc import Iterable

from schemas.model.bibliographic import best_date, is_author
from schemas.model.people import Contributor, Organization
from schemas.model.work import Date, Format, Work
from schemas.onix import codes, dates
from schemas.onix.texts import TEXT_LANGUAGE
from schemas.onix.writer.builder import add, add_identifiers, add_if, add_rich
from schemas.xml.elements import Element

# The code of list 19 for an anonymous contributor.
_ANONYMOUS = "02"
_UNITS = {unit: (code, extent_type) for code, (unit, extent_type) in codes.EXTENT_UNITS.items()}


def add_titles(parent: Element, work: Work, *, required: bool = True) -> None:
    """Add the work's titles. If one is required and it has none, that one is empty."""
    for title in work.titles:
        code = codes.code_for(codes.TITLE_KINDS, title.kind)
        if work.type == "JournalIssue" and not title.kind:
            code = codes.ISSUE_TITLE
        composite = add(parent, "Title", language=codes.language_code(title.language))
        add(composite, "TitleType", code or codes.code_for(codes.TITLE_KINDS, "alternative"))
        add_rich(composite, "TitleText", title.text)
        if title.subtitle:
            add_rich(composite, "Subtitle", title.subtitle)
    if required and not work.titles:
        composite = add(parent, "Title")
        add(composite, "TitleType", codes.code_for(codes.TITLE_KINDS, ""))
        add(composite, "TitleText")


def add_contributors(parent: Element, work: Work) -> None:
    """Add the work's contributors. One that is marked as the first comes first."""
    named = [contributor for contributor in work.contributors if contributor.sort_name]
    named.sort(
        key=lambda contributor: not (contributor.first and is_author(contributor, work.type))
    )
    for number, contributor in enumerate(named, 1):
        composite = add(parent, "Contributor")
        add(composite, "SequenceNumber", str(number))
        for code in _role_codes(contributor, work.type):
            add(composite, "ContributorRole", code)
        add_identifiers(composite, "Name", contributor.identifiers, codes.NAME_SCHEMES)
        _add_name(composite, contributor)
        for affiliation in contributor.affiliations:
            _add_affiliation(composite, affiliation)
        add_if(composite, "BiographicalNote", contributor.biography)


def add_languages(parent: Element, work: Work) -> None:
    others = work.onix.other_languages if work.onix else ()
    for role, tag in ((TEXT_LANGUAGE, work.language), *others):
        if code := codes.language_code(tag):
            composite = add(parent, "Language")
            add(composite, "LanguageRole", role)
            add(composite, "LanguageCode", code)


def add_subjects(parent: Element, work: Work) -> None:
    for subject in work.subjects:
        known = codes.code_for(codes.SUBJECT_SCHEMES, subject.scheme)
        # A keyword with a semicolon in it would be read as two.
        is_keyword = not (subject.scheme or subject.code or ";" in subject.text)
        scheme_code = codes.KEYWORDS if is_keyword else known or codes.PROPRIETARY_SUBJECTS
        composite = add(parent, "Subject", language=codes.language_code(subject.language))
        add(composite, "SubjectSchemeIdentifier", scheme_code)
        if not known:
            add_if(composite, "SubjectSchemeName", subject.scheme)
        add_if(composite, "SubjectCode", subject.code)
        if subject.text != subject.code:
            add(composite, "SubjectHeadingText", subject.text)


def add_descriptions(parent: Element, work: Work) -> None:
    """Add the abstracts, and those other texts for which ONIX has a type."""
    for text in work.descriptions:
        code = codes.code_for(codes.TEXT_KINDS, (text.kind, text.subtype))
        if text.kind == "other":
            code = text.subtype
        code = code or codes.code_for(codes.TEXT_KINDS, (text.kind, ""))
        if code:
            composite = add(parent, "OtherText")
            add(composite, "TextTypeCode", code)
            add_rich(composite, "Text", text.text, language=codes.language_code(text.language))


def add_extents(parent: Element, work: Work) -> None:
    for size in work.sizes:
        value, _, unit = size.rpartition(" ")
        if value and unit in _UNITS:
            unit_code, extent_type = _UNITS[unit]
            composite = add(parent, "Extent")
            add(composite, "ExtentType", extent_type)
            add(composite, "ExtentValue", value)
            add(composite, "ExtentUnit", unit_code)


def add_publishers(parent: Element, work: Work) -> None:
    """Add the publishers, and the places and the country of publication."""
    named = [publisher for publisher in work.publishers if publisher.name]
    for publisher in named:
        composite = add(parent, "Publisher")
        add(composite, "PublishingRole", "01")
        add_identifiers(composite, "Publisher", publisher.identifiers, codes.NAME_SCHEMES)
        add(composite, "PublisherName", publisher.name)
    if named:
        for place in named[0].places:
            add(parent, "CityOfPublication", place)
    add_if(parent, "CountryOfPublication", work.country)


def add_copyrights(parent: Element, work: Work) -> None:
    for statement in work.copyrights:
        composite = add(parent, "CopyrightStatement")
        for year in statement.years:
            add(composite, "CopyrightYear", year)
        for owner in statement.owners:
            _add_name(add(composite, "CopyrightOwner"), owner)


def add_format(parent: Element, stated: Format) -> None:
    add_if(parent, "EpubFormat", codes.code_for(codes.MEDIA_TYPES, stated.media_type))
    add_if(parent, "EpubFormatDescription", stated.text)


def publication_date(candidates: Iterable[Date]) -> Date | None:
    """Return the one of these dates by which a work is cited, if ONIX can state it."""
    return best_date(date for date in candidates if date.iso)


def add_plain_date(parent: Element, date: Date | None) -> None:
    """Add a <PublicationDate>, if there is a date."""
    if date is not None:
        add(parent, "PublicationDate", dates.digits_of(date))


def add_coded_date(parent: Element, name: str, date: Date | None) -> None:
    """Add a composite with a <DateFormat> and a <Date>, if there is a date."""
    if date is not None:
        date_format, text = dates.format_and_text(date)
        composite = add(parent, name)
        add(composite, "DateFormat", date_format)
        add(composite, "Date", text)


def _role_codes(contributor: Contributor, work_type: str) -> list[str]:
    implied = {wider for role in contributor.roles for wider in codes.IMPLIED_ROLES.get(role, ())}
    stated = [role for role in contributor.roles if role not in implied]
    found = [code for role in stated if (code := codes.code_for(codes.ROLES, role))]
    if found:
        return found
    if is_author(contributor, work_type):
        return [codes.code_for(codes.ROLES, "author")]
    return [codes.OTHER_ROLE]


def _add_name(composite: Element, named: Contributor) -> None:
    if named.anonymous:
        add(composite, "UnnamedPersons", _ANONYMOUS)
    elif named.organization:
        add(composite, "CorporateName", named.sort_name)
    else:
        add(composite, "PersonName", named.natural_name)
        if named.family:
            add(composite, "PersonNameInverted", named.inverted_name)
            add_if(composite, "NamesBeforeKey", named.given)
            add(composite, "KeyNames", named.family)
            add_if(composite, "SuffixToKey", named.suffix)


def _add_affiliation(contributor: Element, affiliation: Organization) -> None:
    composite = add(contributor, "ProfessionalAffiliation")
    add_if(composite, "Affiliation", affiliation.name)
    for identifier in affiliation.identifiers:
        scheme = codes.code_for(codes.INSTITUTION_SCHEMES, identifier.scheme)
        add(composite, "InstitutionIdentifier", identifier.value, type=scheme)
