"""Characters that look like those of a keyboard, so that a reader types another name than the DOI."""

import re
import string
import unicodedata

from django.db.models import Func, Q, TextField, Value
from django.db.models.expressions import Combinable
from django.db.models.functions import MD5

# Unicode's compatibility forms cover ligatures, full-width forms and the like. These are
# the rest. An index is built on them, so a change here needs a migration.
_PUNCTUATION = {
    **dict.fromkeys("\u2010\u2012\u2013\u2014\u2015\u2043\u2212\u02d7\u2500", "-"),
    **dict.fromkeys("\u2018\u2019\u02bc\u2032", "'"),
    **dict.fromkeys("\u201c\u201d", '"'),
    **dict.fromkeys("\u2044\u2215", "/"),
    "\u3002": ".",
    "\u2236": ":",
    "\u00d7": "x",
}
_CYRILLIC = dict(zip("аеорсухіјѕАВЕКМНОРСТУХІЈЅ", "aeopcyxijsABEKMHOPCTYXIJS", strict=True))
_GREEK = dict(zip("οΑΒΕΖΗΙΚΜΝΟΡΤΥΧ", "oABEZHIKMNOPTYX", strict=True))
_LETTERS = _CYRILLIC | _GREEK
_USUAL = _PUNCTUATION | _LETTERS
_TO_USUAL = str.maketrans(_USUAL)
_WORD = re.compile(r"[^\W\d_]+")

# Only a name that is not plain ASCII can hold a look-alike, so only those are in the index.
MAY_HOLD_ONE = Q(key__regex="[^ -~]")


def usual_spelling(text: str) -> str:
    """Return the text with each look-alike replaced by the character that it looks like."""
    return unicodedata.normalize("NFKC", text).translate(_TO_USUAL)


def spelling_hash(text: str | Combinable) -> MD5:
    """Return SQL for a hash of a column or a value, equal for names that differ only in looks."""
    folding = _USUAL | {letter: letter for letter in string.ascii_lowercase}
    # Decomposed, because a key has a to z in capitals also where a separate accent follows.
    normalised = Func(text, template="normalize(%(expressions)s, NFKD)", output_field=TextField())
    sources, targets = "".join(folding), "".join(folding.values()).upper()
    folded = Func(
        normalised, Value(sources), Value(targets), function="translate", output_field=TextField()
    )
    return MD5(folded)


def first_in(text: str) -> tuple[str, str] | None:
    """Return the first look-alike in a text, and what a reader would type. None if it has none."""
    if text.isascii():
        return None
    for position, character in enumerate(text):
        if character.isascii() or character.isspace() or character in _LETTERS:
            continue
        usual = usual_spelling(character)
        if usual.isascii():
            return character, usual
        if position and unicodedata.combining(character):
            composed = unicodedata.normalize("NFC", text[position - 1] + character)
            if len(composed) == 1:
                return character, composed
    return _first_stray_letter(text)


def _first_stray_letter(text: str) -> tuple[str, str] | None:
    """Return a Cyrillic or Greek letter that passes for a Latin one. A word in that script is fine."""
    has_other_script = any(
        unicodedata.name(character, "").startswith(("CYRILLIC", "GREEK"))
        for character in text.translate(_TO_USUAL)
    )
    for word in _WORD.findall(text):
        has_latin_letter = any(letter.isascii() for letter in word)
        passes_for_latin = word.translate(_TO_USUAL).isascii()
        if not has_other_script or (has_latin_letter and passes_for_latin):
            for letter in word:
                if letter in _LETTERS:
                    return letter, _LETTERS[letter]
    return None
