"""What a word may have been before one slip: a letter dropped, added, changed or swapped."""

from string import ascii_lowercase, ascii_uppercase

# A shorter word is one slip from too many others, and a longer one has too many variants.
_LENGTHS = range(3, 31)


def variants(word: str) -> set[str]:
    """Return the word, and all that are one slip from it."""
    return _edits(word, ascii_uppercase if word.isupper() else ascii_lowercase)


def patterns(word: str) -> list[str]:
    """Return LIKE patterns for a text that holds one of the word's `variants`."""
    return [f"% {edit} %" for edit in sorted(_edits(word, "_"))]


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
