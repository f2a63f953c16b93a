"""The Crossref schema versions that we read."""

DEPOSIT = "http://www.crossref.org/schema/"
RESOURCES = "http://www.crossref.org/doi_resources_schema/"
GRANT = "http://www.crossref.org/grant_id/"

_DEPOSIT_VERSIONS = """4.3.0 4.3.1 4.3.2 4.3.3 4.3.4 4.3.5 4.3.6 4.3.7 4.3.8 4.4.0 4.4.1 4.4.2
    4.5.0 4.6.0 4.7.0 4.8.0 4.8.1 5.1.0 5.2.0 5.3.0 5.3.1 5.4.0 5.5.0""".split()
_RESOURCE_VERSIONS = "4.3.0 4.3.2 4.3.4 4.3.5 4.3.6 4.4.2 4.5.0 5.4.0".split()
_GRANT_VERSIONS = "0.0.1 0.0.2 0.1.0 0.1.1 0.2.0".split()

# Each namespace, with the name of its XSD in Crossref's bundle.
SCHEMA_FILES = {
    **{DEPOSIT + version: f"crossref{version}.xsd" for version in _DEPOSIT_VERSIONS},
    **{RESOURCES + version: f"doi_resources{version}.xsd" for version in _RESOURCE_VERSIONS},
    **{GRANT + version: f"grant_id{version}.xsd" for version in _GRANT_VERSIONS},
}
ROOTS = frozenset(f"{{{namespace}}}doi_batch" for namespace in SCHEMA_FILES)

# How a message lists the versions.
ACCEPTED = (
    f"Crossref's <doi_batch> in {DEPOSIT}VERSION ({', '.join(_DEPOSIT_VERSIONS)}), "
    f"{RESOURCES}VERSION ({', '.join(_RESOURCE_VERSIONS)}) "
    f"or {GRANT}VERSION ({', '.join(_GRANT_VERSIONS)})"
)


def format_name(namespace: str) -> str:
    """Return a namespace's name for a log, such as `Crossref 5.4.0` or `Crossref grant 0.2.0`."""
    family, _, version = namespace.rpartition("/")
    kind = {GRANT: " grant", RESOURCES: " resources"}.get(family + "/", "")
    return f"Crossref{kind} {version}"
