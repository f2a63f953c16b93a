"""Deposits of one record, in which one repeatable element stands any number of times.

Each shape is a function from that number to the file. Some grow two elements together, as their
product is what a careless loop costs.
"""

from stdnum import ean, issn

from tests.support import batches, datacite
from tests.support.batches import identifier, named, record

DOI = "10.5555/large"

_JATS = 'xmlns:jats="http://www.ncbi.nlm.nih.gov/JATS1"'
_PERSON = """<person_name sequence="additional" contributor_role="{}">
<given_name>Ada</given_name><surname>{}</surname>{}</person_name>"""
_INSTITUTION = "<institution><institution_name>Institute §</institution_name></institution>"
_FUNDER = '<fr:assertion name="funder_name">Fund §</fr:assertion>'
_FUNDER_ID = '<fr:assertion name="funder_identifier">https://doi.org/10.13039/§</fr:assertion>'
_AWARD = '<fr:assertion name="award_number">A-§</fr:assertion>'
_RELATION = """<rel:related_item><rel:inter_work_relation relationship-type="isDerivedFrom"
identifier-type="doi">10.9999/§</rel:inter_work_relation></rel:related_item>"""
_REFERENCE = """<citation key="r§">
<unstructured_citation>Chen W (2019) Notes §. Foam 3, §</unstructured_citation></citation>"""
_PLACE = """<creationPlace><name>Port §</name><placeIdentifier><nonUriValue>P§</nonUriValue>
<type>UN/LOCODE</type></placeIdentifier></creationPlace>"""
_RESOURCE = '<item label="mirror§"><resource>https://mirror.example.org/§</resource></item>'


def repeated(template, count):
    """§ stands for a five-digit number, so that each copy has the same size."""
    return "".join(template.replace("§", str(10_000 + n)) for n in range(count))


def _issns(count):
    return [issn.format(f"{n:07}{issn.calc_check_digit(f'{n:07}')}") for n in range(1, count + 1)]


def _isbns(count):
    return [f"978{n:09}{ean.calc_check_digit(f'978{n:09}')}" for n in range(count)]


def _crossref(*, header="", people="", titles="", **places):
    article = batches.article(DOI, **places)
    article = article.replace("</contributors>", f"{people}</contributors>")
    article = article.replace("</titles>", f"</titles>{titles}")
    return batches.crossref(batches.journal(article, header=header))


def _within(start, content):
    return f"<{start}>{content}</{start.split()[0]}>"


def _funding(content):
    return _crossref(before=_within('fr:program name="fundref"', content))


def _abstracts(content):
    return _crossref(titles=content)


def _book(count):
    return batches.crossref(
        f"""<book book_type="monograph"><book_metadata><titles><title>Foam</title></titles>
<publication_date><year>2020</year></publication_date>{"".join(f"<isbn>{one}</isbn>" for one in _isbns(count))}
<publisher><publisher_name>A Press</publisher_name></publisher>
<doi_data><doi>{DOI}</doi><resource>https://press.example.org/a</resource></doi_data></book_metadata></book>"""
    )


def _kernel(before="", content="", **options):
    """`content` goes before the first `before` in the record."""
    text = record(DOI, **options)
    return batches.batch(text.replace(before, content + before, 1))


def _links(role, count):
    link = named("Work §", "Title") + identifier("10.9999/§", "DOI")
    link += f"<referentCreationRole>{role}</referentCreationRole>"
    return _kernel("<creationDate>", repeated(_within("linkedCreation", link), count))


def _datacite(wrapper, entry):
    """Return the shape of a DataCite resource in which `entry` repeats."""

    def shape(count):
        listed = {wrapper: _within(wrapper, repeated(entry, count))}
        return datacite.batch_of(datacite.record(datacite.resource(doi=DOI, **listed)))

    return shape


SHAPES = {
    "datacite-creators": _datacite(
        "creators",
        "<creator><creatorName>Chen§, Ada</creatorName><affiliation>Port §</affiliation></creator>",
    ),
    "datacite-titles": _datacite("titles", "<title>Title §</title>"),
    "datacite-subjects": _datacite("subjects", "<subject>Subject §</subject>"),
    "datacite-descriptions": _datacite(
        "descriptions", '<description descriptionType="Abstract">One<br/>§</description>'
    ),
    "datacite-places": _datacite(
        "geoLocations", "<geoLocation><geoLocationPlace>Port §</geoLocationPlace></geoLocation>"
    ),
    "datacite-relations": _datacite(
        "relatedIdentifiers",
        '<relatedIdentifier relatedIdentifierType="DOI" relationType="HasPart">10.9999/§'
        "</relatedIdentifier>",
    ),
    "datacite-containers": _datacite(
        "relatedItems",
        '<relatedItem relatedItemType="Book" relationType="IsPublishedIn">'
        "<titles><title>Book §</title></titles></relatedItem>",
    ),
    "crossref-authors": lambda n: _crossref(
        people=repeated(_PERSON.format("author", "Chen§", ""), n)
    ),
    "crossref-same-authors": lambda n: _crossref(people=_PERSON.format("author", "Chen", "") * n),
    "crossref-editors": lambda n: _crossref(
        people=repeated(_PERSON.format("editor", "Chen§", ""), n)
    ),
    "crossref-affiliations": lambda n: _crossref(
        people=_PERSON.format("author", "Chen", _within("affiliations", repeated(_INSTITUTION, n)))
    ),
    "crossref-namesakes-and-affiliations": lambda n: _crossref(
        people=_PERSON.format("author", "Chen", "") * (n // 4)
        + _PERSON.format("author", "Chen", _within("affiliations", repeated(_INSTITUTION, n // 4)))
    ),
    "crossref-titles": lambda n: _crossref(
        titles=repeated("<titles><title>Title §</title></titles>", n)
    ),
    "crossref-title-markup": lambda n: _crossref(title=repeated("<i>word§</i> and ", n)),
    "crossref-journal-titles": lambda n: _crossref(
        header=repeated("<abbrev_title>J. §</abbrev_title>", n)
    ),
    "crossref-issns": lambda n: _crossref(
        header="".join(f"<issn>{one}</issn>" for one in _issns(n))
    ),
    "crossref-isbns": _book,
    "crossref-funders": lambda n: _funding(repeated(_FUNDER, n)),
    "crossref-funder-identifiers": lambda n: _funding(repeated(_FUNDER_ID, n)),
    "crossref-awards": lambda n: _funding(repeated(_FUNDER, 1) + repeated(_AWARD, n)),
    "crossref-funding-groups": lambda n: _funding(
        repeated(_within('fr:assertion name="fundgroup"', _FUNDER + _AWARD), n)
    ),
    "crossref-funders-and-awards": lambda n: _funding(
        repeated(_FUNDER, n // 10) + repeated(_AWARD, n // 10)
    ),
    "crossref-references": lambda n: _crossref(
        after=_within("citation_list", repeated(_REFERENCE, n))
    ),
    "crossref-relations": lambda n: _crossref(
        before=_within("rel:program", repeated(_RELATION, n))
    ),
    "crossref-licences": lambda n: _crossref(
        before=_within(
            "ai:program", repeated("<ai:license_ref>https://l.example.org/§</ai:license_ref>", n)
        )
    ),
    "crossref-collection-items": lambda n: _crossref(
        inside=_within('collection property="text-mining"', repeated(_RESOURCE, n))
    ),
    "crossref-paragraphs": lambda n: _abstracts(
        _within(f"jats:abstract {_JATS}", repeated("<jats:p>Paragraph §.</jats:p>", n))
    ),
    "crossref-abstracts": lambda n: _abstracts(
        repeated(_within(f"jats:abstract {_JATS}", "<jats:p>Abstract §.</jats:p>"), n)
    ),
    "kernel-authors": lambda n: _kernel(authors=[f"Chen{10_000 + i}, Ada" for i in range(n)]),
    "kernel-titles": lambda n: _kernel("<structuralType>", repeated(named("Title §", "Title"), n)),
    "kernel-identifiers": lambda n: _kernel(
        identifiers=[("PII", f"S{10_000 + i}") for i in range(n)]
    ),
    "kernel-issns": lambda n: _kernel(issns=_issns(n)),
    "kernel-isbns": lambda n: _kernel(isbns=_isbns(n)),
    "kernel-links": lambda n: _links("Edition", n),
    "kernel-containers": lambda n: _links("Part", n),
    "kernel-places": lambda n: _kernel("</referentCreation>", repeated(_PLACE, n)),
    "kernel-page-spaces": lambda n: _kernel(pages="1" + "\u2003" * 4 * n + "2"),
    "kernel-relations": lambda n: _kernel(
        extra=repeated('<relation relator="IsDerivedFrom">10.9999/§</relation>', n)
    ),
    "kernel-locations": lambda n: _kernel(
        extra=repeated('<location href="https://mirror.example.org/§" label="§"/>', n)
    ),
}
