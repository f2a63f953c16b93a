"""DataCite's metadata, as XML (kernel-3 and kernel-4) and as JSON attributes, in and out.

`schema` lists the properties once, with their names in both forms. The two readers check an input
against that list and give the same dictionary of properties. `to_record` makes the stored record
from such a dictionary, `from_record` does the reverse, and the two writers write one out.
"""

from schemas.datacite.json_reader import merge_attributes, read_attributes
from schemas.datacite.json_writer import write_attributes
from schemas.datacite.results import Resource, property_of
from schemas.datacite.schema import KERNEL_3, KERNEL_4, PROPERTY_NAMES
from schemas.datacite.xml_reader import identifier_in, read_xml
from schemas.datacite.xml_writer import write_xml

__all__ = [
    "KERNEL_3",
    "KERNEL_4",
    "PROPERTY_NAMES",
    "Resource",
    "identifier_in",
    "merge_attributes",
    "property_of",
    "read_attributes",
    "read_xml",
    "write_attributes",
    "write_xml",
]
