"""Reads the LaTeX of a BibTeX field as rich text, in one pass.

The symbols and accents are pylatexenc's. Its own converter is not used, because it drops all that
follows a bare `%`, raises on a missing argument, and recurses on braces.
"""

import re
import unicodedata
from functools import cache

from pylatexenc import latex2text

from schemas.text.rich import RichText, from_plain, to_plain
from schemas.xml.elements import collapse

_TOKEN = re.compile(
    r"""\\url\{(?P<verbatim>[^{}]*)\}
    | \\(?:href|noopsort|textcolor)\{[^{}]*\}
    | \\frac\{(?P<over>[^{}\\]*)\}\{(?P<under>[^{}\\]*)\}
    | \\(?P<word>[A-Za-z]+)\ *
    | \\(?P<sign>.)
    | (?P<text>---?|``|''|[^\\{}$^_~`'-]+|.)""",
    re.VERBOSE,
)
_PLAIN = re.compile(r"(?:[^\\{}$~`'-]|-(?!-)|'(?!'))*+")
_DOLLAR = re.compile(r"(?<!\\)\$")
_LIGATURES = {"--": "–", "---": "—", "``": "“", "''": "”", "~": " "}
# Commands that style their argument, and those that style the rest of their group.
_STYLES = {
    **dict.fromkeys(("textit", "emph", "textsl", "mkbibemph"), "i"),
    "textbf": "b",
    "textsc": "scp",
    "texttt": "tt",
    "underline": "u",
    "textsubscript": "sub",
    "textsuperscript": "sup",
}
_DECLARATIONS = {"it": "i", "em": "i", "itshape": "i", "sl": "i", "bf": "b", "sc": "scp"}
_SCRIPTS = {"^": "sup", "_": "sub"}
# What pylatexenc lacks, or gives in a form that is only fit for display.
_SYMBOLS = {
    **dict.fromkeys("rm sf tt relax protect upshape bfseries left right - / !".split(), ""),
    "\\": " ",
    "textbraceleft": "{",
    "textbraceright": "}",
    "textless": "<",
    "textgreater": ">",
    "textbar": "|",
    "textunderscore": "_",
    "textasciicircum": "^",
}
_DOTTED = {"ı": "i", "ȷ": "j"}
_MAX_OPEN_STYLES = 8
_MAX_ACCENTS = 3


def rich_text(latex: str) -> RichText:
    """Return the text with its accents, symbols and styles. Any text gives a result."""
    latex = collapse(latex)
    if _PLAIN.fullmatch(latex):
        return from_plain(latex)
    return _Reader(latex).read()


def plain_text(latex: str) -> str:
    """Return the text with its accents and symbols, and no styles."""
    return to_plain(rich_text(latex))


class _Reader:
    """The state of reading one field."""

    def __init__(self, latex: str) -> None:
        self._latex = latex
        self._pieces: list[str] = []
        # The styles that are open, and how many of them were open at the start of each group.
        self._styles: list[str] = []
        self._groups: list[int] = []
        # What waits for its argument.
        self._style = ""
        self._accents: list[str] = []
        # A lone dollar sign is money.
        self._has_formulas = len(_DOLLAR.findall(latex)) % 2 == 0
        self._in_formula = False

    def read(self) -> RichText:
        for token in _TOKEN.finditer(self._latex):
            if token["text"]:
                self._character(token["text"])
            elif name := token["word"] or token["sign"]:
                self._command(name, token)
            elif token["verbatim"]:
                self._write(token["verbatim"])
            elif token["over"]:
                self._write(f"{token['over']}/{token['under']}")
        self._close_styles(0)
        return RichText(collapse("".join(self._pieces)))

    def _character(self, text: str) -> None:
        if text == "{":
            self._groups.append(len(self._styles))
            self._open_style(self._style)
        elif text == "}":
            # An accent on nothing, as in `\~{}`, is the sign itself.
            signs, self._accents = [name for name in self._accents if not name.isalpha()], []
            self._write("".join(signs))
            if self._groups:
                self._close_styles(self._groups.pop())
        elif text == "$" and self._has_formulas:
            self._in_formula = not self._in_formula
        elif text in _SCRIPTS and self._in_formula:
            self._style = _SCRIPTS[text]
        else:
            self._write(_LIGATURES.get(text, text))

    def _command(self, name: str, token: re.Match[str]) -> None:
        if name in _STYLES:
            self._style = _STYLES[name]
        elif name in _DECLARATIONS:
            self._open_style(_DECLARATIONS[name])
        elif name in _accents():
            self._accents = [name, *self._accents[: _MAX_ACCENTS - 1]]
        elif name in _symbols():
            self._write(_symbols()[name])
        elif token["sign"] or not self._has_argument(token):
            # Such as `\%`, `\LaTeX`, or an astronomer's `\apj`.
            self._write(token[0][1:])

    def _has_argument(self, token: re.Match[str]) -> bool:
        following = self._latex[token.end() : token.end() + 2]
        return following.startswith("{") and following != "{}"

    def _write(self, text: str) -> None:
        if self._accents:
            text = text.lstrip()
        if not text:
            return
        first = text[0]
        if self._accents:
            marks = "".join(_accents()[name] for name in self._accents)
            first = unicodedata.normalize("NFC", _DOTTED.get(first, first) + marks)
            self._accents = []
        # With no braces, a style's argument is one character.
        open_before = len(self._styles)
        self._open_style(self._style)
        self._pieces.append(from_plain(first))
        self._close_styles(open_before)
        self._pieces.append(from_plain(text[1:]))

    def _open_style(self, style: str) -> None:
        self._style = ""
        if style and len(self._styles) < _MAX_OPEN_STYLES:
            self._styles.append(style)
            self._pieces.append(f"<{style}>")

    def _close_styles(self, kept: int) -> None:
        while len(self._styles) > kept:
            self._pieces.append(f"</{self._styles.pop()}>")


@cache
def _symbols() -> dict[str, str]:
    """Return the text of each command that takes no argument."""
    known = {
        macro.macroname: macro.simplify_repl
        for macro in reversed(list(latex2text.get_default_latex_context_db().iter_macro_specs()))
        if isinstance(macro.simplify_repl, str) and "%" not in macro.simplify_repl
    }
    return known | _SYMBOLS


@cache
def _accents() -> dict[str, str]:
    """Return the combining mark of each accent's command."""
    converter = latex2text.LatexNodes2Text()
    return {
        name: unicodedata.normalize("NFD", converter.latex_to_text(f"\\{name}{{x}}"))[1:]
        for name in "' ` \" ^ ~ = . b c d H k r u v bar hat tilde dot vec".split()
    }
