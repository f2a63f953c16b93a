"""Text in a legacy code page is read right or fails with its cause. It is never stored garbled."""

import gzip
from urllib.parse import quote

import pytest

from tests.deposits.intake.test_archives import zipped
from tests.support import stored
from tests.support.batches import article, crossref, journal, line_with, record
from tests.support.clients import target
from tests.support.logs import Log

OLD, NEW = "https://press.example.org/a", "https://new.example.org/"
# A code page, a URL's path and a title.
FOREIGN = [
    ("cp1250", "články/růže.pdf", "Růže a jejich pěstování"),
    ("cp1250", "łąka", "Łąki i pastwiska w Małopolsce"),
    ("cp1250", "kőszeg", "Erdők és mezők Győr környékén"),
    ("iso8859-2", "kovač", "Voćnjaci obitelji Kovač"),
    ("cp1251", "2020/т1.pdf", "Яблони в северном саду"),
    ("cp1251", "2020/а1.pdf", "Мир"),
    ("koi8-r", "статьи/один", "Яблони в северном саду"),
    ("cp1253", "κήπος", "Η ελιά στον κήπο"),
    ("cp1254", "yazı/dağ", "Dağ bahçelerinde ağaç yetiştiriciliği"),
    ("cp1257", "rīga", "Ābeles Rīgas dārzos"),
    ("shift_jis", "日本", "日本の庭園の歴史"),
    ("gbk", "花园", "中国园林史"),
    ("mac-roman", "café", "Les cafés de Zürich"),
    ("mac-roman", "año", "Evaluación de los jardines de España"),
]
WESTERN = [
    ("café/crème-brûlée.pdf", "L’été à Besançon : « crème brûlée » et cœur de bœuf"),
    ("bücher/größe", "Über die Größe der Äpfel – äöüß"),
    ("año/niños", "¿Qué comen los niños? Muñoz y García"),
    ("são-paulo/coleções", "Coleções de São João, 1.ª edição"),
    ("søk/blåbær", "Blåbær på Sjælland, af Søren Høeg"),
    ("città/mise-à-jour", "Perché la città è così: più caffè"),
    ("hyvää", "Þórður Guðmundsson, Tõnu Õun ja hyvää päivää"),
    ("é", "5 µm ± 2 at 20 °C, 3 m³ × ½ © “Press”—a note… €5"),
]


@pytest.fixture
def registered(press):
    press.register(record("10.5555/a"), record("10.5555/b"))
    return press


def xml(title, label, encoding):
    text = crossref(journal(article("10.5555/a", title=title))).decode()
    return text.replace('"UTF-8"', f'"{label}"').encode(encoding)


def post(member, path, content, charset):
    return member.client.generic("POST", path, content, f"text/plain; charset={charset}")


@pytest.mark.parametrize(("encoding", "path", "title"), FOREIGN)
class TestAnotherCodePage:
    def test_a_url_fails_alone_and_names_the_cause(self, registered, encoding, path, title):
        text = f"DOI;URL\r\n10.5555/a;{NEW}{path}\r\n10.5555/b;{NEW}b\r\n"
        log = registered.deposit(text.encode(encoding))

        assert (log.codes, target("10.5555/a")) == (["bad-row", "updated"], OLD)
        assert "its encoding cannot be told" in log.records[0].message

    def test_a_url_moves_if_the_request_names_the_charset(self, registered, encoding, path, title):
        post(registered, "/deposits", f"10.5555/a,{NEW}{path}\n".encode(encoding), encoding)

        assert target("10.5555/a") == NEW + quote(path)

    def test_unused_cells_may_hold_anything(self, registered, encoding, path, title):
        text = f"{title}\r\nDOI;URL;{title}\r\n10.5555/a;{NEW};{title}\r\n"

        assert (registered.deposit(text.encode(encoding)).codes, target("10.5555/a")) == (
            ["updated"],
            NEW,
        )

    @pytest.mark.parametrize("label", ["ISO-8859-1", "UTF-8"])
    def test_mislabelled_xml_is_refused_with_no_guess(self, press, encoding, path, title, label):
        line = press.deposit(xml(title, label, encoding)).only

        assert (line.code, line.line) == ("bad-encoding", line_with(xml(title, "", "utf-8"), title))
        assert line.message.endswith("or declare the encoding in which it was saved.")

    def test_xml_that_declares_it_is_read(self, press, encoding, path, title):
        press.deposit(xml(title, encoding, encoding))

        assert stored.work("10.5555/a").title == title

    def test_a_reference_has_a_problem_unless_it_is_labelled(self, press, encoding, path, title):
        content = f"{title}. 2019;5:33-40.\r\n".encode(encoding)

        assert "encoding cannot be told" in press.post("/references", content).text
        assert title in str(post(press, "/references", content, encoding).json())


@pytest.mark.parametrize(("path", "title"), WESTERN)
class TestWesternText:
    def test_a_url_moves(self, registered, path, title):
        registered.deposit(f"DOI;URL;Title\r\n10.5555/a;{NEW}{path};{title}\r\n".encode("cp1252"))

        assert target("10.5555/a") == NEW + quote(path)

    @pytest.mark.parametrize("label", ["ISO-8859-1", "windows-1252"])
    def test_xml_is_read(self, press, path, title, label):
        assert press.deposit(xml(title, label, "cp1252")).codes == ["added"]
        assert stored.work("10.5555/a").title == title

    def test_a_reference_is_read(self, press, path, title):
        answer = str(press.post("/references", title.encode("cp1252")).json())

        assert (title in answer, "problem" in answer) == (True, False)


def test_a_garbled_doi_is_not_looked_up(registered):
    line = registered.deposit(f"10.5555/статья,{NEW}\n".encode("cp1251")).only

    assert (line.code, "encoding" in line.message) == ("bad-row", True)


def test_a_url_on_a_rows_second_line_is_judged_too(registered):
    text = f'DOI,Note,URL\n10.5555/a,"two\nlines",{NEW}т1\n'

    assert registered.deposit(text.encode("cp1251")).codes == ["bad-row"]


def test_a_url_that_has_lost_a_letter_fails(registered):
    assert registered.deposit(f"10.5555/a,{NEW}caf\ufffd\n".encode()).codes == ["bad-row"]


@pytest.mark.parametrize("charset", ["windows-1251", "windows-1252", "ISO-8859-1"])
def test_utf8_outranks_the_requests_charset(registered, charset):
    post(registered, "/deposits", f"10.5555/a,{NEW}růže\n".encode(), charset)

    assert target("10.5555/a") == NEW + quote("růže")


@pytest.mark.parametrize("charset", ["windows-1252", "ISO-8859-1", "utf-8", "shift_jis"])
def test_a_wrong_charset_moves_nothing(registered, charset):
    content = f"10.5555/a,{NEW}статья\n".encode("cp1251")

    assert Log.of(post(registered, "/deposits", content, charset)).codes == ["bad-row"]


def test_the_charset_holds_for_a_part_and_inside_archives(registered):
    def content(name):
        return f"10.5555/a,{NEW}{name}\n".encode("cp1251")

    post(registered, "/deposits", gzip.compress(content("один")), "windows-1251")
    assert target("10.5555/a") == NEW + quote("один")

    post(registered, "/deposits", zipped({"a.csv": content("два")}), "windows-1251")
    assert target("10.5555/a") == NEW + quote("два")

    body = (
        b'--x\r\nContent-Disposition: form-data; name="f"; filename="a.csv"\r\n'
        b"Content-Type: text/csv; charset=windows-1251\r\n\r\n" + content("три") + b"\r\n--x--\r\n"
    )
    registered.client.generic("POST", "/deposits", body, "multipart/form-data; boundary=x")
    assert target("10.5555/a") == NEW + quote("три")


def test_a_windows_code_page_declared_as_iso_is_refused(press):
    assert press.deposit(xml("Růže", "ISO-8859-2", "cp1250")).codes == ["bad-encoding"]


def test_foreign_text_far_into_a_western_file_is_refused(press):
    content = xml("Café", "ISO-8859-1", "cp1252") + b" " * (3 << 20)
    content += "<!-- Яблони -->".encode("cp1251")

    assert press.deposit(content).codes == ["bad-encoding"]
