"""Checks that drafts agree with their history, their prefixes and the registered DOIs."""

from collections.abc import Iterator

import msgspec
import zstandard

from metadata.drafts.models import Content, Draft
from ra.db import sql
from schemas.names import key_of, prefix_of

# A draft may be as large as a record, so few are read at once.
_PAGE = 100
# Each statement returns one sentence for each disagreement that it finds.
_SET_CHECKS = (
    """SELECT format('%%s is both a DOI and a draft', d.name)
       FROM metadata_draft AS d JOIN handles_handle USING (key)""",
    """SELECT format('The draft %%s belongs to a member that does not hold its prefix', name)
       FROM metadata_draft AS d WHERE NOT EXISTS (
           SELECT FROM members_prefix WHERE prefix = d.prefix AND member_id = d.member_id)""",
    """SELECT format('The draft %%s does not agree with its history', name) FROM metadata_draft AS d
       WHERE version <> (SELECT count(*) FROM metadata_draftchange WHERE draft_id = d.id)
          OR NOT EXISTS (SELECT FROM metadata_draftchange
                         WHERE draft_id = d.id AND number = d.version AND packed = d.packed)""",
)


def findings() -> Iterator[str]:
    """Yield a sentence for each disagreement. Call it inside one snapshot of the database."""
    for statement in _SET_CHECKS:
        yield from (finding for (finding,) in sql.execute(statement))
    after = 0
    while drafts := list(Draft.objects.filter(pk__gt=after).order_by("pk")[:_PAGE]):
        after = drafts[-1].pk
        for draft in drafts:
            if (draft.key, draft.prefix) != (key_of(draft.name), prefix_of(draft.name)):
                yield f"The key or prefix of the draft {draft} does not follow from its name"
            try:
                Content.unpack(draft.packed)
            except (msgspec.DecodeError, zstandard.ZstdError) as error:
                yield f"The draft {draft} cannot be read ({error})"
