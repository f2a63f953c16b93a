"""What a word may have been before one slip: a letter dropped, added, changed or swapped."""

from string import ascii_lowercase, ascii_uppercase

from metadata.search.conditions import Parameters

# A shorter word is one slip from too many others, and a longer one has too many variants.
_LENGTHS = range(3, 31)


def variants(word: str) -> set[str]:
    """Return the word, and all that are one slip from it."""
    return _edits(word, ascii_uppercase if word.isupper() else ascii_lowercase)


def holds_variant(spaced: str, word: str, parameters: Parameters) -> str:
    """Return the SQL for whether a text, with a space at each end, holds one of the `variants`."""
    patterns = parameters.texts(f"% {edit} %" for edit in _edits(word, "_"))
    # A slip leaves one of these whole, and to look for them first is far quicker.
    middle = len(word) // 2
    head, tail = (
        parameters.add(end, "text") for end in (f" {word[:middle]}", f"{word[middle + 1 :]} ")
    )
    may_hold = f"strpos({spaced}, {head}) > 0 OR strpos({spaced}, {tail}) > 0"
    return f"CASE WHEN {may_hold} THEN {spaced} LIKE ANY({patterns}) ELSE false END"


def _edits(word: str, letters: str) -> set[str]:
    """A word with a digit has none: another number is no slip."""
    found = {word}
    if len(word) not in _LENGTHS or not word.isalpha():
        return found
    for cut in range(len(word) + 1):
        head, tail = word[:cut], word[cut:]
        found |= {head + tail[1:], head + tail[1:2] + tail[:1] + tail[2:]}
        for letter in letters:
            found |= {head + letter + tail, head + letter + tail[1:]}
    return found
