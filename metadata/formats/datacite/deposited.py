"""DataCite's properties for a record that was deposited in DataCite's form."""

from metadata.formats.datacite import content, relations
from metadata.formats.item import Item
from metadata.formats.status_notes import notes_about
from schemas.datacite.from_record import UNAVAILABLE, properties_of
from schemas.datacite.schema import Properties


def properties(item: Item) -> Properties:
    """Return what was deposited, and after it any references and notices that were added since."""
    # The schema requires these, and a form can clear them.
    stand_ins: Properties = {
        "creators": [{"name": UNAVAILABLE}],
        "publisher": {"name": UNAVAILABLE},
        "publicationYear": f"{item.issued_on.year:04}",
    }
    found = stand_ins | properties_of(item.description)
    added = {
        "relatedIdentifiers": [
            _related_identifier(link) for link in dict.fromkeys(relations.later_links(item))
        ],
        "dates": [
            {"date": value, "dateType": date_type, "dateInformation": label}
            for value, date_type, label in content.notice_dates(item)
            if value
        ],
        "descriptions": [
            {"description": note, "descriptionType": "Other"} for note in notes_about(item)
        ],
    }
    for key, entries in added.items():
        # A client that reads the record and sends it back has deposited these itself.
        stated = found.get(key, [])
        known = {frozenset(entry.items()) for entry in stated}
        if new := [entry for entry in entries if frozenset(entry.items()) not in known]:
            found[key] = [*stated, *new]
    return found


def _related_identifier(link: relations.Link) -> Properties:
    entry = {
        "relatedIdentifier": link.target,
        "relatedIdentifierType": link.identifier_type,
        "relationType": link.relation_type,
    }
    if link.information:
        entry["relationTypeInformation"] = link.information
    return entry
