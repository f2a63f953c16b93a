"""DataCite's three states, and the events that move a name between them."""

from enum import StrEnum


class State(StrEnum):
    """A draft only reserves its name. A registered DOI resolves. A findable one is also public."""

    DRAFT = "draft"
    REGISTERED = "registered"
    FINDABLE = "findable"

    @classmethod
    def of_doi(cls, *, hidden: bool) -> "State":
        """Return the state of a name that is no draft."""
        return cls.REGISTERED if hidden else cls.FINDABLE


class Event(StrEnum):
    """What a write asks of the state."""

    REGISTER = "register"
    PUBLISH = "publish"
    HIDE = "hide"
    SHOW = "show"


_TRANSITIONS: dict[tuple[State, Event | None], State] = {
    (State.DRAFT, Event.REGISTER): State.REGISTERED,
    (State.DRAFT, Event.PUBLISH): State.FINDABLE,
    (State.REGISTERED, Event.PUBLISH): State.FINDABLE,
    (State.REGISTERED, Event.SHOW): State.FINDABLE,
    (State.FINDABLE, Event.HIDE): State.REGISTERED,
}
# An event that leaves a name in one of these states has not done what its sender wanted.
_ADVICE: dict[tuple[State, Event | None], str] = {
    (State.FINDABLE, Event.REGISTER): "The DOI stays findable; send the event hide to hide it.",
    (State.DRAFT, Event.HIDE): "The name stays a draft; send the event register to register it.",
    (State.DRAFT, Event.SHOW): "The name stays a draft; send the event publish to publish it.",
}


def after_event(state: State, event: Event | None) -> State:
    """Return the state after an event. As at DataCite, one that does not apply is no error."""
    return _TRANSITIONS.get((state, event), state)


def advice_on(state: State, event: Event | None) -> str:
    """Return what to tell the sender of an event that left this state, or an empty string."""
    return _ADVICE.get((state, event), "")
