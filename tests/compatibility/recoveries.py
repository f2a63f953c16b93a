"""The values that are corrected after an upgrade, because the release had them wrong."""

import re

from tests.compatibility.comparing import Correction

_RECORD = "/api/records/{}"
_KERNEL = r"/metadata/{}\?format=kernel"
_RELATIONS = r"/api/relations/{}\?direction=both"
_CITED_BY = "/api/cited-by/{}"
# Where a kernel's fields stand in the API's JSON, and in the declaration's XML.
_JSON = "/body/metadata/kernel"
_XML = "/body/referentCreation/0"
_ARTICLE = "10.5555/jtr.2020.170"


def _corrections(reason, dois, fields_by_route, **kind):
    names = "(?:{})".format("|".join(map(re.escape, dois)))
    return [
        Correction(route.format(names), field, reason, **kind)
        for route, fields in fields_by_route.items()
        for field in fields
    ]


_MARKUP = "A title's markup was dropped, so that 10⁵ was 105, or its layout was taken for spaces."
_ISSUE_YEAR = "An article that was online in an earlier year is cited by its printed issue's."
_FIRST_AUTHOR = 'The author with sequence="first" was not cited first.'
_SERIES_PUBLISHER = "A series or a set had the batch's registrant in place of its books' publisher."
_BETTER_TARGET = "A reference stayed with another work after the DOI that it states was registered."
_WITH_MARKUP = [
    _ARTICLE,
    *(f"10.5555/{n}" for n in ("c26", "c27.frac", "c27.indent", "c27.tex", "c56")),
]

# What the workers correct by themselves, as they index the release's records again.
REINDEXED = [
    *_corrections(_MARKUP, _WITH_MARKUP, {_RECORD: ["/body/title"]}),
    Correction(_RELATIONS.format(r"10\.5555/jtr"), "/body/results/2/name", _MARKUP),
    Correction(_RELATIONS.format(r"10\.5555/jtr\.12\.3"), "/body/results/1/name", _MARKUP),
    Correction(_RELATIONS.format(rf"{_ARTICLE}\.f1"), "/body/results/0/name", _MARKUP),
    Correction(_CITED_BY.format(r"10\.5555/Water\.1970"), "/body/results/0/title", _MARKUP),
    # Crossref's examples cite one another, and repeat their titles. Which of their references the
    # release got wrong depends on how far its linker had come when each file arrived.
    Correction(r"/api/references/10\.32013/.*", r"/body/results/\d+/doi", _BETTER_TARGET),
    Correction(_CITED_BY.format(r"10\.32013/.*"), "/body/results(/.*)?", _BETTER_TARGET),
    Correction(
        "/api/(records|cited-by).*",
        r"/body(/results/\d+)?/changed",
        "A corrected record is dated anew for harvesters. A test of its own says which are.",
    ),
]

# What `ra reread` corrects besides.
RECOVERIES = [
    *_corrections(
        _MARKUP,
        _WITH_MARKUP,
        {
            _RECORD: [f"{_JSON}/names/0/value"],
            _KERNEL: [f"{_XML}/name/0/value/0/#text"],
        },
    ),
    *_corrections(_MARKUP, ["10.5555/c56"], {_RECORD: ["/body/metadata/details/title"]}),
    *_corrections(
        f"{_MARKUP} These give the title of {_ARTICLE}.",
        [f"{_ARTICLE}.f1"],
        {
            _RECORD: ["/body/container", f"{_JSON}/links/0/names/0/value"],
            _KERNEL: [f"{_XML}/linkedCreation/0/name/0/value/0/#text"],
        },
    ),
    *_corrections(
        "The layout of an abstract's XML was taken for spaces.",
        [f"10.7554/eLife.{number}" for number in ("00666", "202200001", "94685")],
        {_RECORD: ["/body/metadata/details/abstracts/0"]},
    ),
    *_corrections(
        _ISSUE_YEAR,
        [_ARTICLE, "10.5555/c37"],
        {
            _RECORD: ["/body/year", f"{_JSON}/date"],
            _KERNEL: [f"{_XML}/creationDate/0/date/0/#text"],
        },
    ),
    Correction(_CITED_BY.format(r"10\.5555/Water\.1970"), "/body/results/0/year", _ISSUE_YEAR),
    Correction("/queries", "/body/1", _ISSUE_YEAR),
    *_corrections(
        "The portal put an edited issue number after the pages.",
        [_ARTICLE],
        {
            _RECORD: [f"{_JSON}/links/0/sequence"],
            _KERNEL: [f"{_XML}/linkedCreation/0/referentCreationSequenceIdentifier"],
        },
        reordered=True,
    ),
    *_corrections(
        _FIRST_AUTHOR,
        ["10.5555/s1", "10.32013/92m.e-7"],
        {
            _RECORD: ["/body/authors", f"{_JSON}/agents"],
            _KERNEL: [f"{_XML}/principalAgent"],
            _RELATIONS: ["/body/results"],
        },
        reordered=True,
    ),
    *(
        correction
        for position, dois in enumerate(
            [
                ["10.5555/book.series", "10.5555/set0"],
                ["10.32013/XSdXses"],
                ["10.32013/92m.e-7", "10.32013/iPdqRAp"],
            ]
        )
        for correction in _corrections(
            _SERIES_PUBLISHER,
            dois,
            {
                _RECORD: [f"{_JSON}/agents/{position}/name/value"],
                _KERNEL: [f"{_XML}/principalAgent/{position}/name/0/value/0/#text"],
            },
        )
    ),
    *_corrections(
        "Proceedings lacked their editors and chairs.",
        ["10.5555/c29", "10.32013/BwMgAA2"],
        {
            _RECORD: [f"{_JSON}/agents"],
            _KERNEL: [f"{_XML}/#shape", f"{_XML}/principalAgent"],
            _RELATIONS: ["/body/results"],
        },
    ),
    *_corrections(
        "Proceedings lacked their editors, and a chapter that names nobody its book's author.",
        ["10.5555/c29", "10.5555/c28.mono.1"],
        {_RECORD: ["/body/authors"]},
    ),
    *_corrections(
        "The titles of a grant's projects lacked their languages.",
        ["10.1000/letsgogrants", "10.32013/NI84HFx", "10.32013/NIVFDJ34"],
        {_KERNEL: [rf"{_XML}/name/\d/#shape"]},
    ),
    *_corrections(
        "An English title was given the language of the Russian original. Its own is not stated.",
        ["10.5555/c40.ru"],
        {
            _RECORD: [f"{_JSON}/names/0/language"],
            _KERNEL: [f"{_XML}/name/0/#shape", f"{_XML}/name/0/@primaryLanguage"],
        },
        unknown=True,
    ),
]
