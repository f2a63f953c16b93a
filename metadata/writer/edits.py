"""The changes that are not full deposits, as the writer takes them."""

from msgspec.structs import replace

from metadata.writer import parts, rules
from metadata.writer.changes import Author, Edit, RuleError, Standing
from schemas.records import Amendment

# Crossref's words, for clients that look for them.
_MESSAGES = {
    "references": "References processed successfully",
    "funding": "FundRef Resources processed successfully",
    "licences": "License-ref Resources processed successfully",
}


def for_amendment(amendment: Amendment, author: Author) -> Edit:
    sent = amendment.parts
    place = {"source": amendment.source, "line": amendment.line, "path": amendment.path}
    if amendment.url is not None:
        return replace(new_url(amendment.doi, amendment.url), **place)

    def change(current: Standing) -> Standing:
        if current.description is None:
            raise RuleError(
                "no-metadata", f"{current.name} has no metadata; deposit it in full first."
            )
        guest = author.member_id if author.member_id != current.owner_id else None
        joined = parts.merged(current.description.parts, sent, guest)
        return replace(
            current,
            description=replace(current.description, parts=joined),
            values=parts.with_locations(current.values, joined),
        )

    changed = [name for name in sent.__struct_fields__ if getattr(sent, name) is not None]
    only_secondary_urls = changed == ["collections"] and all(
        collection.purpose == parts.LIST_BASED for collection in sent.collections or ()
    )
    message = _MESSAGES.get(changed[0] if changed else "", "Resources processed successfully")
    edit = Edit(
        amendment.doi,
        f"amended {', '.join(changed)}",
        change,
        message,
        open_to_guests=only_secondary_urls,
    )
    return replace(edit, **place)


def new_url(doi: str, url: str) -> Edit:
    return Edit(doi, "moved", lambda now: replace(now, values=rules.with_url(now.values, url)))
