"""XML as people save it gives the same result as a clean file."""

import re

import pytest

from tests.support import stored
from tests.support.batches import EXAMPLE, article, batch, crossref, journal, line_with, record

TITLE = "Café “crème” – €5"
CLEAN = {
    "kernel": batch(record("10.5555/é", title=TITLE)).decode(),
    "crossref": crossref(journal(article("10.5555/é", title=TITLE))).decode(),
}


def declared(text, label):
    return text.replace('encoding="UTF-8"', f'encoding="{label}"')


def prefixed(text):
    text = re.sub(r"<(/?)(?=[a-z])", r"<\1x:", text)
    return text.replace(' xmlns="', ' xmlns:x="')


def padded(text):
    return re.sub(
        r"<(url|resource|timestamp|doi|referentDoiName)>([^<]*)<", r"<\1>\n\t \2 \n<", text
    )


SAVED = {
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: declared(text, "UTF-16").encode("utf-16"),
    "utf-16, still declared as utf-8": lambda text: text.encode("utf-16"),
    "utf-16 with no mark": lambda text: declared(text, "UTF-16BE").encode("utf-16-be"),
    "windows-1252": lambda text: declared(text, "windows-1252").encode("cp1252"),
    "windows-1252 called latin-1": lambda text: declared(text, "ISO-8859-1").encode("cp1252"),
    "character references": lambda text: declared(text, "US-ASCII").encode(
        "ascii", "xmlcharrefreplace"
    ),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "blank lines first": lambda text: ("\n \r\n" + text).encode(),
    "no declaration": lambda text: text.partition("\n")[2].encode(),
    "comments": lambda text: (
        text.replace("><", "><!-- a --><").replace("Café", "Ca<!---->f<?x y?>é").encode()
    ),
    "cdata": lambda text: text.replace(TITLE, f"<![CDATA[{TITLE}]]>").encode(),
    "prefixes": lambda text: prefixed(text).encode(),
    "doctype": lambda text: text.replace(
        "?>", '?><!DOCTYPE a SYSTEM "a.dtd" [<!ELEMENT a ANY>]>', 1
    ).encode(),
    "padding": lambda text: padded(text).encode(),
    "a wrapped title": lambda text: text.replace("” ", "”\n      ").encode(),
}


@pytest.mark.parametrize("save", SAVED.values(), ids=SAVED)
@pytest.mark.parametrize("clean", CLEAN.values(), ids=CLEAN)
def test_the_same_content_is_read(press, clean, save):
    log = press.deposit(save(clean))

    assert (log.only.code, bool(log.batch_id), stored.work("10.5555/é").title) == (
        "added",
        True,
        TITLE,
    )
    assert press.deposit(clean.encode()).codes == ["unchanged"]


@pytest.mark.parametrize(
    ("label", "encoding", "likely"),
    [
        ("UTF-8", "cp1252", "windows-1252"),
        ("ISO-8859-1", "utf-8", "UTF-8"),
        ("US-ASCII", "utf-8", "UTF-8"),
    ],
)
def test_bytes_that_contradict_the_declaration_are_refused(press, label, encoding, likely):
    text = CLEAN["kernel"]
    line = press.deposit(declared(text, label).encode(encoding)).only

    assert (line.code, line.line) == ("bad-encoding", line_with(text.encode(), "é"))
    assert f"in {likely}" in line.message


@pytest.mark.parametrize("label", ["UTF-16", "klingon", "base64", "unicode_escape"])
def test_a_declaration_that_cannot_be_true_is_refused(press, label):
    assert press.deposit(declared(CLEAN["kernel"], label).encode()).codes == ["bad-encoding"]


def test_lines_count_from_the_top_of_the_file_as_it_was_saved(press):
    content = ("\n\n" + CLEAN["kernel"].replace("Visual", "Seen")).encode()

    assert press.deposit(content.replace(b"\n", b"\r")).only.line == line_with(content, "Seen")


def test_a_dtd_is_never_read_not_even_from_our_own_disk(press, tmp_path):
    (dtd := tmp_path / "a.dtd").write_text("<!ENTITY broken")
    for address in (dtd, "http://127.0.0.1:1/a.dtd"):
        content = EXAMPLE.replace(
            b"<batch ", f'<!DOCTYPE batch SYSTEM "{address}"><batch '.encode()
        )

        assert press.deposit(content).counts == (2, 2, 0, 0)
