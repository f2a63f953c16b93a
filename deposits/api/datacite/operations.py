"""The writes of both protocols. Each is one transaction, which commits before it is answered.

A draft is changed under a lock on its prefix's new names. A DOI is changed by an `Edit`, which the
writer runs again if another change came first. Either way a partial update is made in the latest
record, so concurrent ones lose nothing.

A refusal is a `ProblemError`, or `Refused` with a fault for each value that cannot be accepted.
"""

import dataclasses
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

from django.db import transaction
from lxml import etree
from msgspec.structs import replace

from deposits.api.datacite import errors, merging, records
from deposits.api.datacite.records import Doi
from deposits.api.datacite.states import Event, State, after_event
from deposits.worker import failures, official_schemas
from metadata.dictionary import vocabulary
from metadata.drafts import checks, media, suffixes
from metadata.drafts import operations as drafts
from metadata.drafts.models import Content, Draft, Media
from metadata.formats import datacite as datacite_format
from metadata.formats.item import Item
from metadata.writer import Actor, DoiState, Edit, Outcome, RuleError, Status, Writer, rules
from metadata.writer.changes import DEPOSITED_UNTIMED
from ra.handles.models import Handle
from ra.handles.values import HandleValue, first_url
from ra.limits import limits
from ra.members.authentication import Caller
from ra.members.models import Member, Prefix
from ra.web.api import ProblemError
from schemas import datacite, names
from schemas.faults import Fault, Refused, quoted
from schemas.model.description import Description
from schemas.options import Options
from schemas.validation import urls
from schemas.xml.document import Document

MDS_CHANNEL = "datacite-mds"
REST_CHANNEL = "datacite-rest"


@dataclass(frozen=True)
class Update:
    """What one request asks for. Whatever it leaves out stays as it is."""

    # A whole DataCite document.
    xml: bytes = b""
    # Metadata in DataCite's JSON. These outrank what `xml` says.
    attributes: Mapping[str, Any] = field(default_factory=dict)
    url: str | None = None
    # Each replaces the media of its type.
    media: Sequence[Media] = ()
    # These replace all the media.
    content_urls: Sequence[str] | None = None
    event: Event | None = None
    # Whether even a draft's metadata must meet the rules for a DOI's.
    needs_whole_metadata: bool = False
    # Whether a name that has had no metadata at all is refused as `no-metadata`.
    needs_stored_metadata: bool = False
    # The attributes as they were sent, for the history.
    json: bytes = b""

    @property
    def describes(self) -> bool:
        """Whether it sends any metadata."""
        return bool(self.xml or self.attributes)


class Saved(NamedTuple):
    """The outcome of a write that was accepted."""

    doi: Doi
    # Whether the name was neither a DOI nor a draft before.
    created: bool
    warnings: tuple[Fault, ...]


def actor_for(caller: Caller, channel: str) -> Actor:
    """Return the caller as the writer knows it. Raises ProblemError (403) if it may not write."""
    member = caller.active_member()
    if member.requires_signature:
        message = "Your membership requires signed batches; send one to /deposits."
        raise ProblemError(403, "missing-signature", message)
    return Actor(member.pk, caller.account.pk, channel, only_prefix=caller.only_prefix)


def save(
    actor: Actor, name: str, update: Update, *, may_create: bool = True, may_exist: bool = True
) -> Saved:
    """Create or change a draft or a DOI. If `name` is a bare prefix, a suffix is generated."""
    with _rules_as_errors(), transaction.atomic():
        if may_create and not update.needs_stored_metadata and names.PREFIX.fullmatch(name):
            name = drafts.new_name(actor, names.prefix_of(name))
        checks.check_name(name)
        write = _Write(actor, name, update)
        created = write.run(may_create=may_create, may_exist=may_exist)
        saved = records.find(actor, name)
    assert saved is not None
    return Saved(saved, created, write.warnings)


def validate(actor: Actor, name: str, update: Update) -> Saved:
    """Return what `save` would, and store nothing."""
    with transaction.atomic():
        saved = save(actor, name, update)
        transaction.set_rollback(True)
    return saved


def delete_draft(actor: Actor, name: str) -> None:
    """Delete a draft, which frees its name."""
    with _rules_as_errors(), transaction.atomic():
        handle, draft = _locate(actor, name)
        if handle:
            _check_owner(actor, handle)
            message = "Only a draft can be deleted. Hide the DOI, or withdraw it in the portal."
            raise ProblemError(405, "not-a-draft", message, {"Allow": "GET, PUT"})
        if not draft:
            raise errors.not_found(name)
        drafts.delete(actor, name)


def unused_names(actor: Actor, prefix: str, count: int) -> list[str]:
    """Return generated names under one of the actor's prefixes. They are not reserved."""
    with _rules_as_errors():
        _check_holder(actor, f"{prefix}/")
    return suffixes.unused_names(names.prefix_of(prefix), count)


def identifier_in(xml: bytes) -> str:
    """Return the DOI or the bare prefix that a document names, unchecked. Raises `Refused`."""
    return names.as_typed(datacite.identifier_in(xml, Options(limits())))


class _Write:
    """One update of one name. Its methods raise RuleError as well."""

    def __init__(self, actor: Actor, name: str, update: Update) -> None:
        self._actor = actor
        self._name = name
        self._update = update
        self.warnings: tuple[Fault, ...] = ()

    def run(self, *, may_create: bool, may_exist: bool) -> bool:
        """Make the update, in the caller's transaction. Return whether the name is new."""
        handle, draft = _locate(self._actor, self._name)
        if handle:
            _check_owner(self._actor, handle)
        elif not draft:
            _check_holder(self._actor, self._name)
        exists = bool(handle or draft)
        if exists and not may_exist:
            raise RuleError("taken", errors.TAKEN)
        if not exists and not may_create:
            raise errors.not_found(self._name)
        stored = draft.content if draft else Content()
        if self._update.needs_stored_metadata and not (handle or stored.description):
            raise RuleError("no-metadata", f"{self._name} has no metadata; send that first.")

        if handle:
            self._write_doi(stored)
        elif after_event(State.DRAFT, self._update.event) != State.DRAFT:
            self._name = draft.name if draft else self._name
            self._write_doi(stored, is_new=True)
        elif draft:
            drafts.update(self._actor, self._name, self._changed_draft)
        else:
            drafts.create(self._actor, self._name, self._changed_draft(stored))
        return not exists

    def _changed_draft(self, before: Content) -> Content:
        after = self._changed(before, is_draft=True, was_draft=True)
        if after.description != before.description:
            return replace(after, source=self._source)
        return after

    def _write_doi(self, draft: Content, *, is_new: bool = False) -> None:
        """Change a DOI, or register a new one from what its draft holds, as one version."""
        describes = is_new or self._update.describes
        edit = Edit(
            self._name,
            DEPOSITED_UNTIMED if is_new else self._action(),
            lambda current: self._changed_doi(current, draft),
            may_create=is_new,
            replaces_draft=is_new,
            describes=describes,
            source=self._source or draft.source,
        )
        outcome = Writer(self._actor).apply_one(edit)
        if outcome.status == Status.FAILURE:
            raise RuleError(outcome.code, outcome.message)
        self.warnings += _warnings_in(outcome)
        if outcome.version and describes and self._actor.member_id:
            failures.forget(Member(pk=self._actor.member_id), [names.key_of(self._name)])

    def _changed_doi(self, current: DoiState, draft: Content) -> DoiState:
        before, state = draft, State.DRAFT
        if current.version:
            stored_media = media.media_of(current.description)
            before = Content(first_url(current.values), current.description, stored_media)
            state = State.of_doi(hidden=current.hidden)
        after = self._changed(before, is_draft=False, was_draft=state == State.DRAFT)
        description = after.description
        if description:
            description = media.with_media(description, after.media)
            if description != current.description:
                checks.check_size(len(description.as_json), "The record would take")
        elif after.media:
            raise RuleError("no-metadata", f"{self._name} has no metadata; send that first.")
        values = current.values or (HandleValue(1, "URL", after.url),)
        return replace(
            current,
            values=rules.with_url(values, after.url),
            description=description,
            hidden=after_event(state, self._update.event) == State.REGISTERED,
        )

    def _changed(self, before: Content, *, is_draft: bool, was_draft: bool) -> Content:
        """Return the content after the update. Raises `Refused`, with every fault."""
        update = self._update
        url = before.url if update.url is None else update.url
        faults = _address_faults(update)
        if not (url or is_draft):
            faults.append(Fault("no-url", "Can't be blank", path="url"))
        description = before.description
        is_lenient = is_draft and not update.needs_whole_metadata
        # What a draft holds has yet to meet the rules for a DOI.
        if update.describes or (was_draft and not is_lenient):
            try:
                description, self.warnings = self._merged(description, is_lenient=is_lenient)
            except Refused as refusal:
                faults += refusal.faults
        if faults:
            raise Refused(*faults)
        files = media.with_types(before.media, update.media)
        if update.content_urls is not None:
            files = media.with_urls(files, update.content_urls)
        return replace(before, url=url, description=description, media=files)

    def _merged(self, current: Description | None, *, is_lenient: bool) -> merging.Merged:
        update, name, options = self._update, self._name, self._options
        if update.xml and not update.attributes:
            resource = datacite.read_xml(update.xml, options, doi=name, draft=is_lenient)
            return merging.replaced(current, resource)
        sent = update.attributes
        if update.xml:
            resource = datacite.read_xml(update.xml, options, doi=name, draft=True)
            in_xml = datacite.write_attributes(name, resource.description)
            sent = datacite.merge_attributes(in_xml, sent)
        return merging.updated(
            name, current, sent, options, draft=is_lenient, served_as=self._served
        )

    def _served(self, description: Description) -> Mapping[str, Any]:
        """Return the attributes that a client would read if the name had this metadata."""
        if self._item is None:
            return records.attributes_of(self._name, description)
        return datacite_format.attributes(dataclasses.replace(self._item, description=description))

    @cached_property
    def _item(self) -> Item | None:
        """The stored record with its status. None unless the name is a DOI with metadata."""
        found = records.find(self._actor, self._name)
        return found.item if found else None

    def _action(self) -> str:
        """Return what the history calls this change to a DOI."""
        update = self._update
        if update.xml and not update.attributes:
            return DEPOSITED_UNTIMED
        if update.describes or update.media or update.content_urls is not None:
            return "edited"
        if update.url is not None:
            return "moved"
        return "hidden" if update.event == Event.HIDE else "published"

    @cached_property
    def _options(self) -> Options:
        return Options(limits(), vocabulary(), official_schemas.installed)

    @cached_property
    def _source(self) -> bytes:
        """The metadata as it was sent, in UTF-8, as the history keeps it."""
        if self._update.attributes:
            return self._update.json
        if not self._update.xml:
            return b""
        return etree.tostring(Document([self._update.xml], limits()).whole(), encoding="utf-8")


@contextmanager
def _rules_as_errors() -> Iterator[None]:
    try:
        yield
    except RuleError as error:
        raise errors.from_rule(error) from None


def _locate(actor: Actor, name: str) -> tuple[Handle | None, Draft | None]:
    """Return the name's DOI or its draft. Which of them exists stays true until the commit."""
    if handle := Handle.objects.named(name):
        return handle, None
    draft = drafts.get_locked(actor, name)
    # It may have been registered while we waited for the lock.
    return Handle.objects.named(name), draft


def _check_owner(actor: Actor, handle: Handle) -> None:
    rules.check_authority(DoiState(handle.name, handle.owner_id), actor, open_to_guests=False)


def _check_holder(actor: Actor, name: str) -> None:
    """Raise RuleError unless the actor may have a new name under this name's prefix."""
    holders = Prefix.objects.filter(prefix=names.prefix_of(name)).values_list("prefix", "member")
    state = rules.unregistered(name, actor, dict(holders))
    rules.check_authority(state, actor, open_to_guests=False)


def _address_faults(update: Update) -> list[Fault]:
    """Return the faults in the URL and the media that an update sends."""
    addresses = [("url", update.url)] if update.url else []
    addresses += [("contentUrl", url) for url in update.content_urls or ()]
    faults = []
    for attribute, url in addresses:
        if problem := urls.problem_with(url, limits().url_length):
            message = f"URL is not valid: {quoted(url)} {problem}."
            faults.append(Fault("bad-url", message, path=attribute))
    if update.media:
        checks.check_content(Content(media=tuple(update.media)))
    return faults[: limits().faults]


def _warnings_in(outcome: Outcome) -> tuple[Fault, ...]:
    """Return the writer's warnings. It lists a code once, so they pair up only if none repeats."""
    codes = outcome.warnings
    if len(codes) == 1:
        codes *= len(outcome.warning_messages)
    elif len(codes) != len(outcome.warning_messages):
        codes = ("warning",) * len(outcome.warning_messages)
    return tuple(map(Fault, codes, outcome.warning_messages))
