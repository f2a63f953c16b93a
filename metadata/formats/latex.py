"""Writes plain text as LaTeX that BibTeX, biber and reference managers all read.

Letters stay in UTF-8. Symbols that pdfLaTeX does not know in UTF-8 become commands.
"""

import re
import unicodedata

# BibTeX counts even an escaped brace, so braces are spelled out.
_RESERVED = {
    **{character: "\\" + character for character in "&%$#_"},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "{": r"\textbraceleft{}",
    "}": r"\textbraceright{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
}
_SYMBOLS = dict(
    pair.split(":")
    for pair in r"""−:- ≤:\leq ≥:\geq ⩽:\leq ⩾:\geq ≠:\neq ≈:\approx ∼:\sim ≃:\simeq ≡:\equiv
    ∝:\propto ≪:\ll ≫:\gg ∞:\infty ∂:\partial ∇:\nabla ∆:\Delta ∑:\sum ∏:\prod ∫:\int √:\surd
    ∈:\in ⊂:\subset ∩:\cap ∪:\cup ⊕:\oplus ⊗:\otimes ⊙:\odot ⊥:\perp ∘:\circ ⋅:\cdot ∙:\cdot ∗:\ast
    ↔:\leftrightarrow ⇒:\Rightarrow ℓ:\ell ℏ:\hbar ′:' ″:''""".split()
)
_GREEK = dict(
    zip(
        "αβγδεϵζηθϑικλμνξπρσςτυφϕχψωΓΔΘΛΞΠΣΥΦΨΩ",
        r"""\alpha \beta \gamma \delta \varepsilon \epsilon \zeta \eta \theta \vartheta \iota \kappa
        \lambda \mu \nu \xi \pi \rho \sigma \varsigma \tau \upsilon \varphi \phi \chi \psi \omega
        \Gamma \Delta \Theta \Lambda \Xi \Pi \Sigma \Upsilon \Phi \Psi \Omega""".split(),
        strict=True,
    )
)
_RAISED = dict(zip("⁰⁴⁵⁶⁷⁸⁹⁺⁻ⁿ", "0456789+-n", strict=True))
_LOWERED = dict(zip("₀₁₂₃₄₅₆₇₈₉₊₋ₓ", "0123456789+-x", strict=True))
_INVISIBLE = "\u200b\u200e\u200f\u2060\u2061\u2062\u2063\ufeff"


def _as_math(commands: dict[str, str]) -> dict[str, str]:
    return {character: f"{{${command}$}}" for character, command in commands.items()}


_ESCAPES = {
    **_RESERVED,
    **_as_math(_SYMBOLS),
    **{character: rf"\textsuperscript{{{plain}}}" for character, plain in _RAISED.items()},
    **{character: rf"\textsubscript{{{plain}}}" for character, plain in _LOWERED.items()},
    **dict.fromkeys(_INVISIBLE, ""),
    "‐": "-",
    "□": r"\fbox{}",
}
_FOR_GREEK_TEXT = str.maketrans(_ESCAPES)
_FOR_OTHER_TEXT = str.maketrans(_ESCAPES | _as_math(_GREEK))
# Text with a whole Greek word is in Greek. Elsewhere a Greek letter is a symbol.
_GREEK_WORD = re.compile("[\u0386-\u03ce]{4}")
_SPACES_AND_CONTROLS = re.compile(r"[\s\0-\x1f\x7f-\x9f]+")
# Most names, numbers and journals: plain words with single spaces.
_NEEDS_NOTHING = re.compile(r"(?:[A-Za-z0-9.,:;'()/-]++ ?)*+")
_WORD = re.compile(r"([^\W_]+)")
_CAPITALISED = re.compile(r"\b[a-z0-9]*+[A-Z][A-Za-z0-9]*")

_ACCENTS = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0323\u0327",
        "`'^~=u.\"rHvdc",
        strict=True,
    )
)
_MATH_ACCENTS = {
    "\u0302": "hat",
    "\u0303": "tilde",
    "\u0304": "bar",
    "\u0307": "dot",
    "\u20d7": "vec",
}
# A letter or a Greek letter's command, the brace that may protect its capital, and an accent.
_ACCENTED_SYMBOL = re.compile(
    r"(?:([A-Za-z])|\{\$(\\[A-Za-z]+)\$\})(\}?)([" + "".join(_MATH_ACCENTS) + "])"
)
# Letters with such an accent that are one character, but one that pdfLaTeX lacks.
_DECOMPOSED = {
    ord(letter): unicodedata.normalize("NFD", letter) for letter in "ḊḋḞḟḢḣṀṁṄṅṖṗṘṙṠṡṪṫẆẇẊẋẎẏẐẑṼṽ"
}
_LETTER_COMMANDS = {"Ø": "O", "ø": "o", "Ł": "L", "ł": "l", "Æ": "AE", "æ": "ae", "Œ": "OE"}
_NON_ASCII_INITIAL = re.compile(r"(?<![^\s.-])[^\0-\x7f]")


def escape(text: str) -> str:
    """Return the text on one line, with each character that LaTeX would misread written out."""
    if _NEEDS_NOTHING.fullmatch(text):
        return text
    text = _normalised(text)
    return _with_accent_commands(text.translate(_table_for(text)))


def escape_keeping_capitals(text: str) -> str:
    """Return the text escaped, with braces round each word that has a capital.

    A BibTeX style lowers the case of whatever in a title is not in braces.
    """
    if _NEEDS_NOTHING.fullmatch(text):
        return _CAPITALISED.sub(lambda found: f"{{{found[0]}}}", text)
    text = _normalised(text)
    table = _table_for(text)
    pieces = []
    for piece in _WORD.split(text):
        escaped = piece.translate(table)
        pieces.append(escaped if piece == piece.lower() else f"{{{escaped}}}")
    return _with_accent_commands("".join(pieces))


def escape_given_names(text: str) -> str:
    """Return given names escaped, with a command for each accented initial.

    BibTeX abbreviates a name to its first byte, which is only a part of such a letter in UTF-8.
    """
    return _NON_ASCII_INITIAL.sub(lambda found: _as_command(found[0]), escape(text))


def _with_accent_commands(latex: str) -> str:
    """Return the LaTeX with a command for each separate accent, which pdfLaTeX cannot read."""

    def command(found: re.Match[str]) -> str:
        letter, greek, brace, accent = found.groups()
        if letter and accent in _ACCENTS:
            return _as_command(letter + accent) + brace
        return f"{{$\\{_MATH_ACCENTS[accent]}{{{letter or greek}}}$}}{brace}"

    if latex.isascii():
        return latex
    return _ACCENTED_SYMBOL.sub(command, latex.translate(_DECOMPOSED))


def _normalised(text: str) -> str:
    return _SPACES_AND_CONTROLS.sub(" ", unicodedata.normalize("NFC", text))


def _table_for(text: str) -> dict[int, str]:
    return _FOR_GREEK_TEXT if _GREEK_WORD.search(text) else _FOR_OTHER_TEXT


def _as_command(letter: str) -> str:
    """Return a Latin letter with an accent as a command, and any other as it is."""
    if letter in _LETTER_COMMANDS:
        return f"{{\\{_LETTER_COMMANDS[letter]}}}"
    decomposed = unicodedata.normalize("NFD", letter)
    base, accent = decomposed[0], decomposed[1:]
    if base.isascii() and accent in _ACCENTS:
        return f"{{\\{_ACCENTS[accent]}{{{base}}}}}"
    return letter
