"""Marks the words of a title that a style's title case must leave as they are.

Pandoc knows only a few short words that stay in lower case. It would also write the gene p53 as
P53, and the Greek letter of a symbol as a capital, which is another symbol.
"""

import re

# English prepositions, and the small words of other languages that English titles and names have.
_SMALL_WORDS = frozenset(
    """about above across after against along alongside amid among amongst around before behind
    below beneath beside besides between beyond despite during except inside near off out outside
    per since than through throughout toward towards under underneath unlike until unto upon versus
    vs within without al de et van von""".split()
)
# A tag, or else a word.
_TOKEN = re.compile(r"<[^<>]*>|[^\W_]+")
_SYMBOL = re.compile(r"[α-ω]|[a-zα-ω][^\W_]*\d[^\W_]*")
_CLAUSE_ENDS = (":", ".", "?", "!", "—", "–", '"', "“", "‘", "(")


def protect(title: str) -> str:
    """Return a title in CSL's markup, with those words in spans whose case is not changed."""

    def mark(token: re.Match[str]) -> str:
        word, start = token[0], token.start()
        before = title[max(start - 2, 0) : start].rstrip()
        is_within_clause = bool(before) and not before.endswith(_CLAUSE_ENDS)
        is_last = token.end() == len(title)
        if _SYMBOL.fullmatch(word) or (word in _SMALL_WORDS and is_within_clause and not is_last):
            return f'<span class="nocase">{word}</span>'
        return word

    return _TOKEN.sub(mark, title)
