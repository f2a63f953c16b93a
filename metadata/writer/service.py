"""Applies changes a chunk at a time: read, decide, write, and again if another writer came first."""

from collections.abc import Container, Mapping, Sequence

from django.db import transaction
from msgspec.structs import replace

from metadata.writer import harvest_horizon, reservations, store, warnings
from metadata.writer.changes import Actor, Change, DoiState, Outcome
from metadata.writer.plan import Plan
from ra.handles.profiles.rules import ProfileRules
from schemas.compat.finder import renamed_arguments
from schemas.model.records import Rejected
from schemas.names import key_of, prefix_of

# An attempt is lost only to a writer that committed, so contention alone never reaches this.
_MOST_ATTEMPTS = 200

# For a key and the digest that an earlier reader stored, the digest that today's reader gives.
RenewedDigests = Mapping[tuple[str, bytes], bytes]


class Writer:
    """Applies one actor's changes to DOIs.

    With `dry_run` it gives the same outcomes and writes nothing. `expected` holds the keys of
    DOIs that later chunks will register, so that a link to one of them draws no warning.
    `repeated` holds the keys that may come again, the only DOIs whose state a dry run must keep.

    With `hidden` True or False, each change also hides or publishes its DOI's metadata, in the same
    version. Otherwise a DOI stays as it is, and a new one is public.
    """

    @renamed_arguments(author="actor")
    def __init__(
        self,
        actor: Actor,
        *,
        dry_run: bool = False,
        expected: Container[str] = (),
        repeated: Container[str] = (),
        hidden: bool | None = None,
    ) -> None:
        self._actor = actor
        self._dry_run = dry_run
        self._expected = expected
        self._repeated = repeated
        self._hidden = hidden
        # What a dry run would have written so far.
        self._unstored_states: dict[str, DoiState] = {}
        self._unstored_works = warnings.Unstored()

    def apply(
        self, changes: Sequence[Change], renewed_digests: RenewedDigests | None = None
    ) -> list[Outcome]:
        """Return one outcome for each change. All commit with the caller's transaction, or none."""
        for _ in range(_MOST_ATTEMPTS):
            try:
                with transaction.atomic():
                    return self._attempt(changes, renewed_digests or {})
            except store.OvertakenError:
                continue
        raise RuntimeError("The database keeps refusing changes that the rules accept.")

    def apply_one(self, change: Change) -> Outcome:
        """Apply a single change, and return its outcome."""
        return self.apply([change])[0]

    def _attempt(self, changes: Sequence[Change], renewed_digests: RenewedDigests) -> list[Outcome]:
        now = harvest_horizon.time_of_change()
        keys = {key_of(change.doi) for change in changes if not isinstance(change, Rejected)}
        stored = store.load(keys)
        states = _with_renewed_digests(stored, renewed_digests)
        for key in keys & self._unstored_states.keys():
            states[key] = self._unstored_states[key]
        new_keys = keys - stored.keys()
        holders = reservations.share_prefixes(new_keys, self._actor)
        drafts = reservations.reserved(new_keys)
        profiles = ProfileRules.load({prefix_of(key) for key in keys})

        plan = Plan(
            self._actor,
            holders,
            profiles,
            states,
            int(now.timestamp()),
            drafts=drafts,
            hidden=self._hidden,
        )
        outcomes = plan.decide_all(changes)
        unstored_works = self._unstored_works if self._dry_run else warnings.Unstored()
        warnings.add_warnings(plan, self._expected, unstored_works)

        if self._dry_run:
            for step in plan.steps:
                if step.key in self._repeated:
                    self._unstored_states[step.key] = step.standing
        elif plan.steps:
            store.save(plan.steps, stored, self._actor, now)
            if drafts:
                reservations.release(drafts.keys() & {step.key for step in plan.steps})
        return outcomes


def _with_renewed_digests(
    stored: Mapping[str, store.StoredDoi], renewed_digests: RenewedDigests
) -> dict[str, DoiState]:
    """Return the stored states by key, with digests that today's records can be compared with."""
    states = {key: found.standing for key, found in stored.items()}
    for (key, outdated), digest in renewed_digests.items():
        if key in states and states[key].digest == outdated:
            states[key] = replace(states[key], digest=digest)
    return states
