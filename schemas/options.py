"""What a reader needs to know about the agency that it reads for."""

from collections.abc import Callable
from dataclasses import dataclass, field

from lxml import etree

from schemas.dictionary import shipped
from schemas.dictionary.vocabulary import Vocabulary, allowed_in


@dataclass(frozen=True)
class Limits:
    """The most that a reader accepts. The defaults suit a program that has no site."""

    xml_depth: int = 256
    # The XML nodes in one record.
    record_nodes: int = 1_000_000
    doi_bytes: int = 1_000
    url_length: int = 4_096
    # How many faults are listed for one file or record.
    faults: int = 100
    record_bytes: int = 20_000_000
    # What a spreadsheet may unpack to, as XML and as the text of its cells.
    sheet_bytes: int = 100 << 20


@dataclass(frozen=True)
class CompiledSchema:
    """A profile's own schema, ready for use."""

    namespace: str
    # The names of its top-level elements, one of which a record carries.
    roots: frozenset[str]
    validator: etree.XMLSchema


@dataclass(frozen=True)
class Options:
    """The agency's limits, allowed values and installed schemas, and the file's stated encoding."""

    limits: Limits = Limits()
    vocabulary: Vocabulary = field(default_factory=lambda: allowed_in(shipped()))
    # Gives the installed XSD for a namespace, if there is one.
    official_schema: Callable[[str], etree.XMLSchema | None] = lambda namespace: None
    # The encoding that the request names. It applies to text files only: XML declares its own.
    charset: str = ""
    # Gives the schema of the profile that has a namespace. Without it, such elements are not checked.
    profile_schemas: Callable[[str], CompiledSchema | None] | None = None
    # Whether a table holds one work in each row. Otherwise it is a list of new URLs.
    as_records: bool = False
