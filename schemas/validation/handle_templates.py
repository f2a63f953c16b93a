"""The template language of HS_NAMESPACE values, by which one record answers for many names.

Members write these, so their expressions run on RE2, which cannot backtrack, and the number of
steps and the length of every text are bounded.
"""

import re
from collections.abc import Iterable, Mapping
from functools import lru_cache
from typing import Any, NamedTuple

import re2

from schemas.faults import quoted
from schemas.xml.elements import Element

_MOST_STEPS = 2_000
_MOST_EXPRESSIONS = 50
_MOST_VALUES = 200
_LONGEST_TEXT = 8_192
_MOST_INDEX_DIGITS = 9
# How much of RE2's work counts as one step.
_MATCHING_PER_STEP = 2_000
# A variable: `${extension}`, `${extension[1]}`.
_VARIABLE = re.compile(r"\$\{([^{}]{1,100})\}")
_ELEMENTS = ("value", "foreach", "if", "else", "def", "notfound", "template")
_OPTIONS = re2.Options()
_OPTIONS.log_errors = False
_OPTIONS.max_mem = 1 << 18

Variables = Mapping[str, str]


class TemplateValue(NamedTuple):
    """A handle value that a template reads or makes. `position` is its index."""

    position: int
    type: str
    data: str


class _NotFoundError(Exception):
    """The template says that the name does not exist, or has met a limit."""


def problem_with(template: Element) -> str | None:
    """Return why a <template> cannot run, as the end of a sentence; None if it can."""
    tests = list(template.iter("if"))
    if len(tests) > _MOST_EXPRESSIONS:
        return f"has more than {_MOST_EXPRESSIONS} <if> elements; simplify it"
    for element in template.iter():
        if element.tag not in _ELEMENTS:
            return f"has the element <{element.tag!s}>; use one of {', '.join(_ELEMENTS)}"
    for test in tests:
        expression = test.get("expression")
        if (
            test.get("test") not in ("equals", "matches")
            or expression is None
            or not test.get("value")
        ):
            return 'has an incomplete <if>; give it a value, an expression, and test="equals" or "matches"'
        if test.get("test") == "matches" and _compiled(expression) is None:
            return (
                f"has the expression {quoted(expression)}, which RE2 cannot run; "
                "check its brackets, and use no back-references or look-around"
            )
    return None


def expand(
    template: Element, variables: Variables, base: Iterable[TemplateValue]
) -> list[TemplateValue]:
    """Return the values that a template makes for one name; none if that name does not exist.

    `base` is the values of the record that holds the template. A <foreach> goes through them.
    """
    expansion = _Expansion(list(base))
    try:
        expansion.run(template, variables)
    except _NotFoundError:
        return []
    return expansion.values


@lru_cache(maxsize=256)
def _compiled(expression: str) -> Any:
    """Return the expression as RE2 compiles it; None if it cannot."""
    try:
        return re2.compile(expression, _OPTIONS)
    except re2.error:
        return None


class _Expansion:
    """One run of a template: the values that it has made, and the steps that it has taken."""

    def __init__(self, base: list[TemplateValue]) -> None:
        self.values: list[TemplateValue] = []
        self._base = base
        self._steps = 0

    def run(self, parent: Element, variables: Variables) -> None:
        """Carry out the children of `parent`, in order."""
        self._count_steps(1)
        last_if_failed = False
        for element in parent:
            self._count_steps(1)
            if element.tag == "value":
                self._add_value(element, variables)
            elif element.tag == "foreach":
                for value in self._base:
                    current = {"index": str(value.position), "type": value.type, "data": value.data}
                    self.run(element, {**variables, **current})
            elif element.tag == "if":
                groups = self._test(element, variables)
                last_if_failed = groups is None
                if groups is not None:
                    self.run(element, {**variables, **groups})
            elif element.tag == "else" and last_if_failed:
                self.run(element, variables)
            elif element.tag == "def":
                defined = {
                    element.get("parameter", ""): _substitute(element.get("value", ""), variables)
                }
                self.run(element, {**variables, **defined})
            elif element.tag == "notfound":
                raise _NotFoundError

    def _add_value(self, element: Element, variables: Variables) -> None:
        """Make a <value>. If its index is missing or taken, it gets the next above all others."""
        data = element.get("data", (element.text or "").strip() or "${data}")
        index = _substitute(element.get("index", "${index}"), variables)
        position = 0
        if index.isascii() and index.isdigit() and len(index) <= _MOST_INDEX_DIGITS:
            position = int(index)
        taken = [value.position for value in self.values]
        if not position or position in taken:
            position = max(taken, default=0) + 1
        kind = _substitute(element.get("type", "${type}"), variables)
        self.values.append(TemplateValue(position, kind, _substitute(data, variables)))

    def _test(self, element: Element, variables: Variables) -> Variables | None:
        """Return the variables that an <if> binds; None if its test fails."""
        name = element.get("value", "")
        expression = element.get("expression", "")
        text = variables.get(name, "")
        groups = None
        if element.get("test") == "equals":
            groups = [text] if text == expression else None
        elif pattern := _compiled(expression):
            # RE2's time is at worst the product of these two.
            self._count_steps(len(text) * pattern.programsize // _MATCHING_PER_STEP)
            if found := pattern.fullmatch(text):
                groups = [text, *(group or "" for group in found.groups())]
        if element.get("negate") == "true":
            return {} if groups is None else None
        if groups is None:
            return None
        parameter = element.get("parameter", name)
        return {parameter: text, **{f"{parameter}[{n}]": group for n, group in enumerate(groups)}}

    def _count_steps(self, steps: int) -> None:
        self._steps += steps
        if self._steps > _MOST_STEPS or len(self.values) > _MOST_VALUES:
            raise _NotFoundError


def _substitute(text: str, variables: Variables) -> str:
    """Return the text with each variable's value in its place. An unknown variable is empty."""
    added = sum(len(variables.get(name, "")) for name in _VARIABLE.findall(text))
    if len(text) + added > _LONGEST_TEXT:
        raise _NotFoundError
    return _VARIABLE.sub(lambda found: variables.get(found[1], ""), text)
