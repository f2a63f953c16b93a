"""The fuzzer's targets run without atheris, so that they stay in step with the readers."""

import pytest

from schemas.faults import Fault, Refused
from tests.fuzz.targets import TARGETS, Target, check


@pytest.mark.parametrize("target", TARGETS.values(), ids=TARGETS)
def test_every_seed_passes(target):
    for seed in target.seeds:
        check(target, seed)
    assert target.seeds


@pytest.mark.parametrize("text", ["a\0", "a\ud800"], ids=["NUL", "surrogate"])
def test_text_that_cannot_be_stored_is_noticed(text):
    def refuse(content):
        raise Refused(Fault("code", text))

    for read in (lambda content: [{"key": (text,)}], refuse):
        with pytest.raises((AssertionError, UnicodeEncodeError)):
            check(Target(read, []), b"")
