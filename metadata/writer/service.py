"""Applies changes a chunk at a time: read, decide, write, and again if another writer came first."""

from collections.abc import Container, Mapping, Sequence

from django.db import transaction
from msgspec.structs import replace

from metadata.writer import harvest_horizon, store, warnings
from metadata.writer.changes import Actor, Change, DoiState, Outcome
from metadata.writer.plan import Plan
from ra.handles.profiles.rules import ProfileRules
from ra.members.models import Prefix
from schemas.model.records import Rejected
from schemas.names import key_of, prefix_of

# Each round is lost only to a writer that committed, so this is never reached by contention.
_MOST_ROUNDS = 200

# For a key and the digest that an earlier reader stored, the digest that today's reader gives.
RenewedDigests = Mapping[tuple[str, bytes], bytes]


class Writer:
    """One author's run of changes.

    With `dry_run` it gives the same outcomes and writes nothing. `expected` holds the keys of
    DOIs that later chunks will register, so that a link to one of them draws no warning.
    `repeated` holds those that may come again, which are all that a dry run has to remember.
    """

    def __init__(
        self,
        author: Actor,
        *,
        dry_run: bool = False,
        expected: Container[str] = (),
        repeated: Container[str] = (),
    ) -> None:
        self._author, self._dry_run, self._expected = author, dry_run, expected
        self._repeated = repeated
        self._imagined: dict[str, DoiState] = {}
        self._unstored = warnings.Unstored()

    def apply(
        self, changes: Sequence[Change], renewed_digests: RenewedDigests | None = None
    ) -> list[Outcome]:
        """Return one outcome for each change. All commits with the caller's transaction, or none."""
        for _ in range(_MOST_ROUNDS):
            try:
                with transaction.atomic():
                    return self._round(changes, renewed_digests or {})
            except store.OvertakenError:
                continue
        raise RuntimeError("The database keeps refusing changes that the rules accept.")

    def apply_one(self, change: Change) -> Outcome:
        return self.apply([change])[0]

    def _round(self, changes: Sequence[Change], renewed_digests: RenewedDigests) -> list[Outcome]:
        now = harvest_horizon.time_of_change()
        keys = {key_of(change.doi) for change in changes if not isinstance(change, Rejected)}
        stored = store.load(keys)
        standings = {key: found.standing for key, found in stored.items()}
        for (key, outdated), digest in renewed_digests.items():
            if key in standings and standings[key].digest == outdated:
                standings[key] = replace(standings[key], digest=digest)
        standings |= {key: self._imagined[key] for key in keys & self._imagined.keys()}
        prefixes = Prefix.objects.filter(
            prefix__in={prefix_of(key) for key in keys - stored.keys()}
        )
        holders = dict(prefixes.values_list("prefix", "member_id"))
        profiles = ProfileRules.load({prefix_of(key) for key in keys})
        plan = Plan(self._author, holders, profiles, standings, int(now.timestamp()))
        outcomes = [plan.decide(change) for change in changes]
        unstored = self._unstored if self._dry_run else warnings.Unstored()
        warnings.add_warnings(plan, self._expected, unstored)
        if self._dry_run:
            self._imagined |= {s.key: s.standing for s in plan.steps if s.key in self._repeated}
        elif plan.steps:
            store.save(plan.steps, stored, self._author, now)
        return outcomes
