"""Judges whether text that was read as Windows-1252 was written in it.

Nearly any bytes decode as Windows-1252, so only spelling can tell: Czech `růže` comes out as
`rùže`, and Russian `сад` as `ñàä`. The judgement says whether the reading can be trusted. It never
names another code page, because a wrong name, once declared, would store garbage.
"""

import re
from collections.abc import Iterable

import chardet

# Letters, and the signs that stand where other code pages have letters. Quotes, dashes and spaces
# are at the same places in all the Windows code pages.
_WORD = re.compile(r"[^\0-@\[-`{-\x7f\xa0\xad«»‘’‚“”„‹›–—…•·´]+")
_UPPER = "À-ÖØ-ÞŠŒŽŸ"
_LOWER = "ß-öø-ÿšœž"
_LETTER = f"[A-Za-z{_UPPER}{_LOWER}]"
_ACCENTED = f"[{_UPPER}{_LOWER}]"
_VOWEL = "[aeiouyà-æè-ïò-öø-ý]"
_CONSONANT = "[bcdfghj-np-tv-xzç]"
# A word that only lists one language's accents, as people write to test a system.
_ALPHABET_SAMPLE = "(?:[äöüßÄÖÜ]+|[åäöæøÅÄÖÆØ]+|[éèêàçÉÈÀÇ]+|[áéíóúñÁÉÍÓÚÑ]+)$"

# What no Western text holds.
_GARBLED = re.compile(
    "|".join(
        [
            r"[\x80-\x9f]",  # Bytes that have no character.
            f"^(?!{_ALPHABET_SAMPLE}).*?{_ACCENTED}{{5}}",  # Another script.
            f"^(?!{_ALPHABET_SAMPLE}){_ACCENTED}{{3,}}$",
            r"Ã[\xa1-\xbf]",  # UTF-8.
            "[a-z][ŠŽŸ]|[A-Z][ŠŽŸ][a-z]|[a-z]‡[a-z]",  # Mac Roman's ä, é, ü and á.
            "^(?=.*[çü]).*[ðþ]|.þ(?:[tkmlç]|$)",  # Turkish ğ and ş.
        ]
    )
)
# Mac Roman's ó, í and ñ, which come out as punctuation: `-ión`, `-ría`, `España`, `Muñoz`.
_MAC_SPANISH = re.compile(
    r"[cst]i—n\b|[a-z]{2}[rc]’a\b|\b(?:Espa|a|ni)–(?:o|os|ol)\b|Espa–a|u–[eo]z\b"
)
# Where Western languages use each letter. Elsewhere it is more likely another code page's letter.
_USUAL = re.compile(
    "|".join(
        [
            "[a-zäöüéóúíßåàô]",  # These may stand anywhere.
            "(?<![áíó])á",  # está
            "â(?=[tgcmnlp])",  # château
            "ã(?=[oe])|(?<=[çh])ã|(?<=rm)ã",  # são, irmã
            f"(?<!{_VOWEL})æ(?={_CONSONANT})|(?<=ce)æ$",  # være
            "ç(?=[aouãõ])|ç$",  # garçon
            f"(?<={_CONSONANT})è(?!{_VOWEL})|è(?={_CONSONANT}{{1,2}}e)|(?<=[gq]u)è",  # père
            "(?<!i)ê(?=[mnsvlpq]|t[ers]|t$|ch)|(?<=i)ê(?=nc)",  # fête, ciência
            f"(?<={_VOWEL})[ëï](?={_CONSONANT})|(?<=[aou])ë|(?<=a)ï",  # Noël, naïve
            "(?<=[sd])ì$",  # così
            "(?<=[ao])î|^î(?=l)",  # maître, île
            f"(?<={_VOWEL})ñ(?={_VOWEL})",  # año
            f"(?<={_CONSONANT})ò(?!{_VOWEL})|(?<=^pu)ò$|(?<=^ci)ò$",  # però, può
            "õ(?=e)",  # nações
            f"(?<!{_VOWEL})ø(?={_CONSONANT}|y)|(?<=[sjm])ø$|(?<=^h)ø",  # søn, høy
            "(?<=^o)ù$|(?<=^pi)ù$",  # où, più
            "(?<=o)û|û(?=[tlr])",  # août, sûr
            "œ(?=u|il)",  # cœur
        ]
    )
)
# Icelandic ð, þ and ý stand where Turkish has ğ, ş and ı. Turkish has none of these.
_ICELANDIC_VOWEL = re.compile("[áéíóúæ]")
_ICELANDIC_LETTER = re.compile("[ðý]|^þ")
# Accented letters that are words by themselves, such as French `à`.
_ONE_LETTER_WORDS = frozenset("àáåèéíóöø")
# A sign at a word's start or end: `¿qué`, `£5`, `20°C`, `Acme®`.
_SIGNS = re.compile("^[¡¿§©£€¥±×°µ]|(?:°[CF]?|[®™ºª²])$")
# A capital where no word has one: `aÉ`, `ÀÉa`.
_CAPITAL_INSIDE = re.compile(f"[a-z{_LOWER}][{_UPPER}]|[{_UPPER}]{{2}}[a-z]")
_ASCII_LETTER = re.compile("[A-Za-z]")
_LONE_SIGNS = frozenset("€£¥¢§¶©®™°±×÷µ¼½¾¹²³ºª†‡‰¡¿")
# What Western text often holds, though its languages' own words do not.
_HARMLESS = re.compile(
    "|".join(
        [
            "[a-z][ýìëæ]$",  # Names, such as Novotný and Zoë.
            f"^(?=...){_ALPHABET_SAMPLE}",
            "^[¹²³¼½¾±°µ]{0,2}[A-Za-z]{0,2}[¹²³¼½¾±°µ†‡]{0,2}$",  # Units and isotopes.
            "(?<=[A-Za-z])[×°®™](?=[A-Za-z])",  # A sign between letters: `m×n`.
        ]
    )
)
# Fine in prose, but in a URL as likely to be another script's letter or half of one.
_DOUBTFUL_IN_URL = re.compile(
    f"[\xa0\xad«»‘‚“”„‹›–—…•·´]|(?<!\\b[dl])’|[{''.join(sorted(_LONE_SIGNS - {'€'}))}]"
    f"|(?<!{_LETTER})(?<![a-z][-_ ])(?!é){_ACCENTED}(?!{_LETTER})"
)

_COMPARED_CODE_PAGES = """cp1252 cp1250 iso8859-2 cp1251 koi8-r cp1253 cp1254 cp1255 cp1256 cp1257 cp932 euc-jp
    gb18030 big5 cp949 mac-roman""".split()
_SAMPLE_WORDS = 500
_LONGEST_WORD = 60
# chardet is asked only if at least one word in so many is oddly spelled.
_WORDS_PER_UNUSUAL = 10
# How much better chardet must find another code page. Its scores are too low to use on their own.
_CONFIDENCE_RATIO = 1.3
_UNDEFINED_BYTES = {0xDC00 + byte: byte for byte in b"\x81\x8d\x8f\x90\x9d"}


def as_windows_1252(data: bytes) -> str:
    """Decode any bytes as Windows-1252. The five that have no character become controls."""
    return data.decode("cp1252", "surrogateescape").translate(_UNDEFINED_BYTES)


def is_garbled(text: str) -> bool:
    """Return whether the text holds a word that cannot be Western."""
    if ("—" in text or "’" in text or "–" in text) and _MAC_SPANISH.search(text):
        return True
    return any(map(_GARBLED.search, _words(text)))


def is_plainly_western(text: str) -> bool:
    """Return whether every accent stands where a Western language would put it."""
    return not is_garbled(text) and all(map(_is_usual, _words(text)))


def is_plainly_western_url(url: str) -> bool:
    """Return whether a URL is plainly Western.

    The test is stricter than for prose, because a URL has few words to go by and must be right to
    the letter.
    """
    return is_plainly_western(url) and not _DOUBTFUL_IN_URL.search(url)


def suggests_another(text: str) -> bool:
    """Return whether the text is oddly spelled, and reads clearly better in another code page."""
    words = _words(text)[:_SAMPLE_WORDS]
    unusual = [word for word in words if not _is_usual(_HARMLESS.sub("a", word))]
    if len(unusual) * _WORDS_PER_UNUSUAL < len(words) or not unusual:
        return False
    sample = _as_bytes(words)
    guesses = chardet.detect_all(
        sample, ignore_threshold=True, include_encodings=_COMPARED_CODE_PAGES, compat_names=False
    )
    western = 0.0
    other = 0.0
    for guess in guesses:
        if sample.decode(guess["encoding"] or "ascii", "replace") == as_windows_1252(sample):
            western = max(western, guess["confidence"])
        else:
            other = max(other, guess["confidence"])
    return other > western * _CONFIDENCE_RATIO


def _words(text: str) -> list[str]:
    """Return the distinct words that are not ASCII, in order."""
    lines = (line for line in text.split("\n") if not line.isascii())
    words = (word for line in lines for word in _WORD.findall(line) if not word.isascii())
    return list(dict.fromkeys(words))


def _is_usual(word: str) -> bool:
    """Return whether a Western language could spell a word in this way."""
    if not _ASCII_LETTER.search(word):
        return word in _LONE_SIGNS or word.lower() in _ONE_LETTER_WORDS
    if _GARBLED.search(word) or _CAPITAL_INSIDE.search(word):
        return False
    word = _SIGNS.sub("", word).lower()
    unexplained = _USUAL.sub("", word)
    if _ICELANDIC_VOWEL.search(word):
        unexplained = _ICELANDIC_LETTER.sub("", unexplained)
    return not unexplained


def _as_bytes(words: Iterable[str]) -> bytes:
    return " ".join(word[:_LONGEST_WORD] for word in words).encode("cp1252", "replace")
