"""Contributors and institutions."""

from schemas.crossref.children import Children, name_of
from schemas.dictionary import shipped
from schemas.model.kernel import Agent, Identifier, Name, Uri
from schemas.model.parts import Contributor, Institution
from schemas.validation.record_checks import RecordChecks
from schemas.xml.elements import Element, text_of


def read_contributors(children: Children, checks: RecordChecks) -> tuple[Contributor, ...]:
    listed = [person for group in children.all("contributors") for person in group]
    found = (_contributor(element, checks) for element in children.all("person_name") + listed)
    return tuple([contributor for contributor in found if contributor.family])


def read_investigator(element: Element, checks: RecordChecks) -> Contributor:
    children = Children(element)
    given, family = children.text("givenName"), children.text("familyName")
    affiliations = (Children(affiliation) for affiliation in children.all("affiliation"))
    return Contributor(
        family=family or given or children.text("alternateName"),
        given=given if family else "",
        roles=(element.get("role", "investigator"),),
        orcid=_orcid(children, checks),
        affiliations=tuple(
            Institution(body.text("institution"), tuple(body.texts("ROR"))) for body in affiliations
        ),
    )


def read_institution(element: Element) -> Institution:
    children = Children(element)
    return Institution(
        children.text("institution_name"),
        tuple(children.texts("institution_id")),
        "; ".join(children.texts("institution_department")),
        "; ".join(children.texts("institution_place")),
    )


def as_agent(contributor: Contributor, main_role: str) -> Agent:
    """`main_role` is the role that makes someone the author of this kind of work."""
    roles = [
        known
        for one in contributor.roles
        if (known := shipped().from_mapping("agentRole", "crossref", one))
    ]
    role = roles[0] if roles else "Contributor"
    if any(main_role in stated for stated in contributor.roles):
        role = "Author"
    if contributor.organization and role == "Author":
        role = "CorporateCreator"
    name = ", ".join(filter(None, (contributor.family, contributor.given, contributor.suffix)))
    orcid = Identifier("ORCID", uris=(Uri(contributor.orcid),)) if contributor.orcid else None
    return Agent(Name(name, "PrincipalName"), orcid, role)


def body_as_agent(body: Institution, role: str) -> Agent:
    ror = next((link for link in body.identifiers if "ror.org/" in link), None)
    return Agent(
        Name(body.name or body.identifiers[0], "PrincipalName"),
        Identifier("ROR", uris=(Uri(ror),)) if ror else None,
        role,
    )


def _contributor(element: Element, checks: RecordChecks) -> Contributor:
    kind = name_of(element.tag)
    role = element.get("contributor_role")
    if kind == "organization":
        return Contributor(text_of(element), roles=(role or "author",), organization=True)
    children = Children(element)
    roles = [role] if role else []
    for stated in children.all("role"):
        # CRediT says what an author did, so whoever has only such roles is one.
        credit = stated.get("vocab") == "credit" and not roles
        roles += ["author", stated.get("type", "")] if credit else [stated.get("type", "")]
    affiliations = [Institution(name) for name in children.texts("affiliation")]
    for group in children.all("affiliations"):
        affiliations += map(read_institution, group)
    return Contributor(
        family="Anonymous" if kind == "anonymous" else children.text("surname"),
        given=children.text("given_name"),
        suffix=children.text("suffix"),
        roles=tuple(dict.fromkeys(filter(None, roles))) or ("author",),
        orcid=_orcid(children, checks),
        affiliations=tuple(affiliations),
    )


def _orcid(children: Children, checks: RecordChecks) -> str:
    if orcid := children.text("ORCID"):
        checks.check_digit(children["ORCID"][0], "ORCID", orcid)
    return orcid
