"""The rules for a term that an agency adds to the dictionary."""

from collections.abc import Collection

from schemas.dictionary.model import Term
from schemas.dictionary.shipped import shipped
from schemas.faults import use_one_of

VOCABULARIES = (
    "dc dcmitype schema foaf csl crossref datacite bibtex ris onix marc frbr ddex".split()
)

# The values of DataCite's schema to which no shipped term maps.
_FURTHER_DATACITE = {
    "creationType": """ComputationalNotebook DataPaper Event Instrument Model OutputManagementPlan
        PhysicalObject Poster Presentation Project Service Workflow Other""".split(),
    "agentRole": """ContactPerson DataCollector DataCurator DataManager Distributor
        HostingInstitution ProjectLeader ProjectManager ProjectMember RegistrationAgency
        RegistrationAuthority RelatedPerson Researcher ResearchGroup RightsHolder Supervisor
        WorkPackageLeader Other""".split(),
}


def problems_with_new(term: Term, added: Collection[str]) -> dict[str, str]:
    """Return what is wrong with a new term's name and place, by field.

    `added` names the terms that staff have already added to its list, which must be an open one.
    """
    terms = shipped().lists[term.value_list].terms
    known = {*terms, *added}
    official = {name for name, other in terms.items() if not other.agency}
    problems = {}
    if term.name.lower() in map(str.lower, known):
        problems["name"] = "The list has this term already."
    if term.declared_as and term.declared_as not in official:
        advice = use_one_of(term.declared_as, official)
        problems["declared_as"] = f"This is not a value of kernel 2.3; {advice}."
    if term.parents:
        if term.parents[0] not in known:
            advice = use_one_of(term.parents[0], known)
            problems["parent"] = f"It needs a parent in its list; {advice}."
    # A declaration has no relators, so a relator needs no official value.
    elif not term.declared_as and term.value_list != "relator":
        problems["parent"] = "It needs a parent in its list, or a value to be declared as."
    return problems


def problem_with_mapping(value_list: str, vocabulary: str, name: str) -> str | None:
    """Return why a mapping would make DataCite's XML invalid, or None if it would not."""
    if vocabulary != "datacite" or name in _FURTHER_DATACITE.get(value_list, ()):
        return None
    if shipped().from_mapping(value_list, vocabulary, name):
        return None
    return f"datacite:{name} is unknown; leave it out, and its parent's applies."
