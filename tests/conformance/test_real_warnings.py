"""Real files and real DOIs draw a warning about their content only where it is true."""

import pytest
from lxml import etree

from metadata.writer.warnings.odd_names import odd_name_warning
from ra.members import enrolment
from schemas.names import prefix_of
from tests.conformance.test_whole_records import content_of, real_files
from tests.support import reference

pytestmark = reference.needed

CODES = {"odd-name", "double-escaped", "no-title", "shared-identifier", "other-work"}
# Each finding, by file and code, with text of that file which shows that it is true.
FINDINGS = {
    ("elife-crossref-00666-20170717071707.xml", "double-escaped"): b"&lt;/italic&gt;",
    ("elife-crossref-00666-20170320102118.xml", "double-escaped"): b"&lt;/sc&gt;",
    ("elife-crossref-1234567890-20170717071707.xml", "double-escaped"): b"&lt;tex-math id=",
    ("10.21105.jose.00130.crossref.xml", "double-escaped"): b"&lt;p&gt;",
    ("10.1371_journal.pone.0214986.unixsd.xml", "double-escaped"): b"&lt;ext-link",
    ("10.5194_cp-2020-95.unixsd.xml", "double-escaped"): b"&amp;lt;",
    ("10.1145_3448016.3452841.unixsd.xml", "double-escaped"): b"&amp;amp;",
    ("10.21105.jcon.00017.crossref.xml", "shared-identifier"): b"<surname>Mouse</surname>",
    # Sample files of different papers, whose DOI "N/A" stands for one and the same name here.
    ("10.21105.joss-testing.00013.crossref.xml", "other-work"): b"10.5555/placeholder",
    ("10.21105.joss-testing.00017.crossref.xml", "other-work"): b"10.5555/placeholder",
    ("10.21105.test_journal.00025.crossref.xml", "other-work"): b"10.5555/placeholder",
}
ODD_NAMES = {
    "10.1007/s10979\u2013009-9180\u20131",
    "10.17167/mksz.2017.2.129\u2013155",
    "10.12016/j.issn.2096\u20431456.2017.06.014",
    "10.19027/jai.10.106\u2012115",
    "10.17072/1995\u20104190",
    "10.23750/abm.v88i2 -s.6506",
    "10.3760/cma. j. issn.2095-4352. 2014. 07.014",
    "10.22037/afb.v%vi%i.19155",
    "10.20956/jmsk.v%vi%i.10727",
}


def prefixes_in(content):
    try:
        return {prefix_of(doi) for doi, _ in reference.dois_in(content) if doi.startswith("10.")}
    except etree.XMLSyntaxError:
        return set()


@pytest.mark.slow
def test_real_files_draw_only_true_warnings(press):
    files = [(name.rpartition("/")[2], content_of(name)) for name, _ in real_files()]
    for prefix in set().union(*(prefixes_in(content) for _, content in files)) - {"10.5555"}:
        enrolment.grant_prefix(press.member, prefix)

    found, accepted = set(), 0
    # Files share DOIs. The dry runs judge each as new, and the deposits each against the others.
    for query in ("?dry_run=1", ""):
        for name, content in files:
            for line in press.deposit(content, query).records:
                accepted += line.status != "Failure"
                for code in CODES.intersection(line.warnings):
                    found.add((name, code))
                    assert FINDINGS.get((name, code), b"") in content

    assert accepted > 700
    assert found == set(FINDINGS)


def test_only_the_faulty_among_awkward_names_are_odd():
    assert set(filter(odd_name_warning, reference.awkward_dois())) == ODD_NAMES


def test_no_name_of_a_real_work_is_odd():
    dois = [work["doi"] for work in reference.json_lines("works.jsonl.gz")]

    assert len(dois) > 20_000
    assert list(filter(odd_name_warning, dois)) == []
