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
_LONGEST_TEXT = 8_192
_VARIABLE = re.compile(r"\$\{([^{}]{1,100})\}")
_ELEMENTS = ("value", "foreach", "if", "else", "def", "notfound", "template")
_OPTIONS = re2.Options()
_OPTIONS.log_errors = False
_OPTIONS.max_mem = 1 << 18

Variables = Mapping[str, str]


class TemplateValue(NamedTuple):
    position: int
    type: str
    data: str


class _NotFoundError(Exception):
    pass


def problem_with(template: Element) -> str | None:
    """Why a <template> cannot run, as the end of a sentence; None if it can."""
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
    """The values for one name; none if the template says that it does not exist."""
    run = _Run(list(base))
    try:
        run.block(template, variables)
    except _NotFoundError:
        return []
    return run.made


@lru_cache(maxsize=256)
def _compiled(expression: str) -> Any:
    try:
        return re2.compile(expression, _OPTIONS)
    except re2.error:
        return None


class _Run:
    def __init__(self, base: list[TemplateValue]) -> None:
        self.made: list[TemplateValue] = []
        self._base = base
        self._steps = 0

    def block(self, parent: Element, variables: Variables) -> None:
        self._spend(1)
        failed = False
        for element in parent:
            self._spend(1)
            if element.tag == "value":
                self._emit(element, variables)
            elif element.tag == "foreach":
                for value in self._base:
                    current = {"index": str(value.position), "type": value.type, "data": value.data}
                    self.block(element, {**variables, **current})
            elif element.tag == "if":
                groups = self._test(element, variables)
                failed = groups is None
                if groups is not None:
                    self.block(element, {**variables, **groups})
            elif element.tag == "else" and failed:
                self.block(element, variables)
            elif element.tag == "def":
                defined = {
                    element.get("parameter", ""): _filled(element.get("value", ""), variables)
                }
                self.block(element, {**variables, **defined})
            elif element.tag == "notfound":
                raise _NotFoundError

    def _emit(self, element: Element, variables: Variables) -> None:
        data = element.get("data", (element.text or "").strip() or "${data}")
        index = _filled(element.get("index", "${index}"), variables)
        position = int(index) if index.isascii() and index.isdigit() and len(index) < 10 else 0
        taken = [made.position for made in self.made]
        if not position or position in taken:
            position = max(taken, default=0) + 1
        kind = _filled(element.get("type", "${type}"), variables)
        self.made.append(TemplateValue(position, kind, _filled(data, variables)))

    def _test(self, element: Element, variables: Variables) -> Variables | None:
        """The groups that the test binds, or None if it fails."""
        name, expression = element.get("value", ""), element.get("expression", "")
        text = variables.get(name, "")
        groups = None
        if element.get("test") == "equals":
            groups = [text] if text == expression else None
        elif pattern := _compiled(expression):
            # RE2's time is at worst the product of these two.
            self._spend(len(text) * pattern.programsize // 2_000)
            if found := pattern.fullmatch(text):
                groups = [text, *(group or "" for group in found.groups())]
        if element.get("negate") == "true":
            return {} if groups is None else None
        if groups is None:
            return None
        parameter = element.get("parameter", name)
        return {parameter: text, **{f"{parameter}[{n}]": group for n, group in enumerate(groups)}}

    def _spend(self, steps: int) -> None:
        self._steps += steps
        if self._steps > _MOST_STEPS or len(self.made) > 200:
            raise _NotFoundError


def _filled(text: str, variables: Variables) -> str:
    if (
        len(text) + sum(len(variables.get(name, "")) for name in _VARIABLE.findall(text))
        > _LONGEST_TEXT
    ):
        raise _NotFoundError
    return _VARIABLE.sub(lambda found: variables.get(found[1], ""), text)
