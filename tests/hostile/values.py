"""Values that break careless code."""

from hypothesis import strategies as st

LINK_WITH_NUL = "https://doi.org/10.1/a%00b"
LONG_CJK = "".join(chr(0x4E00 + n * 7_919 % 20_000) for n in range(1_000))

# Each is tried in every place of a request: these always, and KNOWN among the slow tests.
QUICK = (LINK_WITH_NUL, "ﬃ" * 60)
KNOWN = (
    "a\0b",
    LINK_WITH_NUL,
    "10.5555/%ED%A0%80%ff\ud800",
    "\x0b\x1f\x7f\x85\u2028\uffff",
    "9" * 5_000,
    f"10.5555/{LONG_CJK}",
    "ﬃ" * 60,
    "0001-01-01T00:00:00+23:00",
    "²٣",
    "<b>]]>&\"'{\\%s[",
)
_PIECES = (
    *KNOWN,
    *(
        "",
        " ",
        "\r\n",
        "\t",
        "|",
        ",",
        ";",
        "/",
        "..",
        "-",
        "%",
        "%0A",
        "%2500",
        "&#0;",
        "&#xD800;",
    ),
    *(
        "0",
        "-1",
        "2147483648",
        "9223372036854775808",
        "1e999",
        "NaN",
        "ﷺ" * 30,
        "İß",
        "\u202e",
        "😀",
    ),
    *("0000", "9999-12-31", "9999-12-31T23:59:59-23:00", "2020-02-30", "2020-13", "-0001", "12020"),
    *("10.5555/a", "10.5555/", "doi:", "urn:doi:", "https://doi.org/", "https://[", "http://a℀b/"),
    *(
        "a@example.org",
        "; charset=hex",
        "; a*=hex''%41",
        "https://a.example/",
        "https://a.example:99999/",
    ),
)

hostile = st.lists(st.sampled_from(_PIECES) | st.text(max_size=3), min_size=1, max_size=3).map(
    "".join
)


def as_bytes(text):
    """A lone surrogate becomes bytes that are not UTF-8."""
    return text.encode(errors="surrogatepass")
