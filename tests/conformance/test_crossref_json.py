"""/works/{doi} equals what Crossref answers for the same real record, but for listed differences."""

import copy
import json
import re
from functools import partial
from urllib.parse import unquote

from django.test import Client
from lxml import etree

from ra.members.models import Member, Prefix
from schemas.names import prefix_of, to_path
from tests.conformance.test_whole_records import as_deposit
from tests.docs.pages import section_of
from tests.support import reference

pytestmark = reference.needed

# These come from the agency, and not from the deposit. Crossref's subjects were those of Scopus.
OF_THE_AGENCY = "member prefix source created deposited indexed is-referenced-by-count subject"
TEXTS = ("title", "subtitle", "original-title", "abstract", "unstructured")
OLD_ADDRESS = re.compile(r"^http://(?:dx\.)?(doi\.org|orcid\.org)/")


def entries(value, name):
    """Each object that has this field, at any depth."""
    if isinstance(value, dict):
        if name in value:
            yield value
        value = list(value.values())
    if isinstance(value, list):
        for part in value:
            yield from entries(part, name)


def rewrite(work, names, change):
    for name in names:
        for entry in list(entries(work, name)):
            old = entry[name]
            entry[name] = list(map(change, old)) if isinstance(old, list) else change(old)


def old_addresses(theirs, ours):
    rewrite(theirs, ("URL", "ORCID", "update-policy"), partial(OLD_ADDRESS.sub, r"https://\1/"))
    ours["URL"] = unquote(ours["URL"])
    # A link that was deposited so is given as it was.
    for entry in entries([ours.get("license"), ours.get("link"), ours.get("assertion")], "URL"):
        entry["URL"] = OLD_ADDRESS.sub(r"https://\1/", entry["URL"])


def white_space(theirs, ours):
    for work in (theirs, ours):
        rewrite(work, TEXTS, lambda text: "".join(text.split()))
        rewrite(work, ["abstract"], partial(re.sub, r"<([\w:]+)></\1>", r"<\1/>"))


def blanks(theirs, ours):
    for name in ("subtitle", "original-title"):
        theirs[name] = list(filter(None, theirs[name]))
    for person in entries(theirs, "affiliation"):
        person["affiliation"] = [one for one in person["affiliation"] if one != {"name": "\xa0"}]
    if theirs["title"] == [""]:
        theirs["title"] = theirs["original-title"]


def no_jats_prefix(theirs, ours):
    if theirs.get("abstract", "").startswith("<p>"):
        theirs["abstract"] = re.sub("<(/?)", r"<\1jats:", theirs["abstract"])


def order_of_titles(theirs, ours):
    for name in ("title", "container-title", "short-container-title"):
        theirs[name].sort()
        ours[name].sort()


def left_out(name, theirs, ours):
    if name not in theirs:
        ours.pop(name, None)


def date_of_issue(theirs, ours):
    if "journal-issue" in theirs:
        left_out("published-print", theirs["journal-issue"], ours["journal-issue"])


def no_restriction(theirs, ours):
    theirs["content-domain"].setdefault("crossmark-restriction", False)


def newer_field(name, theirs, ours):
    for entry in list(entries(theirs, name)):
        entry.pop(name, None)


def funder_ids(theirs, ours):
    for their_funder, our_funder in zip(
        theirs.get("funder", ()), ours.get("funder", ()), strict=True
    ):
        left_out("id", their_funder, our_funder)


def found_by_crossref(theirs, ours):
    """The XML that Crossref serves holds the DOIs that it found, so here they are deposited."""
    for entry in entries(theirs, "doi-asserted-by"):
        entry["doi-asserted-by"] = "publisher"


def stated_elsewhere(theirs, ours):
    theirs["relation"] = {
        name: related
        for name, related in theirs["relation"].items()
        if any(one["asserted-by"] != "object" for one in related)
    }


def licences(theirs, ours):
    if theirs["type"] == "book-chapter" and "license" not in ours:
        theirs.pop("license", None)
    if "license" in theirs:
        theirs["license"] = list({json.dumps(one): one for one in theirs["license"]}.values())


# Each makes the two equal in one respect. docs/crossref-rest-api.md names each, with its reason.
DIFFERENCES = {
    "URL": old_addresses,
    "unstructured": white_space,
    "subtitle": blanks,
    "abstract": no_jats_prefix,
    "container-title": order_of_titles,
    **{
        name: partial(left_out, name)
        for name in ("ISBN", "isbn-type", "language", "volume", "article-number")
    },
    "journal-issue": date_of_issue,
    "crossmark-restriction": no_restriction,
    **{name: partial(newer_field, name) for name in ("role", "award-info")},
    "id": funder_ids,
    "doi-asserted-by": found_by_crossref,
    "relation": stated_elsewhere,
    "license": licences,
}


def pairs(press):
    """Crossref's work and ours, for each record. The member takes the name of Crossref's."""
    for path in sorted((reference.FOLDER / "records" / "crossref").glob("*/*.json")):
        theirs = json.loads(path.read_bytes())
        theirs = theirs.get("message", theirs)
        served = path.with_suffix(".unixsd.xml").read_bytes()
        name = etree.fromstring(served).findtext(".//{*}crm-item[@name='publisher-name']")
        Member.objects.filter(pk=press.member.pk).update(name=name)
        Prefix.objects.get_or_create(prefix=prefix_of(theirs["DOI"]), member=press.member)
        press.deposit(as_deposit(served))
        ours = Client().get(f"/works/{to_path(theirs['DOI'])}").json()["message"]
        for field in OF_THE_AGENCY.split():
            theirs.pop(field, None)
            ours.pop(field, None)
        yield theirs, ours


def excused(pair, but_for=None):
    theirs, ours = copy.deepcopy(pair)
    for name, excuse in DIFFERENCES.items():
        if name != but_for:
            excuse(theirs, ours)
    return theirs, ours


def test_the_work_is_crossrefs_apart_from_the_listed_differences(press):
    found = list(pairs(press))

    assert len(found) == 40
    assert [
        (theirs["DOI"], name, theirs.get(name), ours.get(name))
        for theirs, ours in map(excused, found)
        for name in {*theirs, *ours}
        if theirs.get(name) != ours.get(name)
    ] == []
    for name in DIFFERENCES:
        without_it = (excused(pair, but_for=name) for pair in found)
        assert any(theirs != ours for theirs, ours in without_it), f"{name} no longer differs"


def test_the_manual_lists_the_differences():
    listed = set(
        re.findall("`([^`]+)`", section_of("docs/crossref-rest-api.md", "Where a work differs"))
    )

    assert {*DIFFERENCES, *OF_THE_AGENCY.split()} <= listed
