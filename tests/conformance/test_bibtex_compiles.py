"""The BibTeX of every real record, in one file, goes through bibtex, biber and LaTeX."""

import re
import shutil
import subprocess
import unicodedata

import pytest

from metadata.formats import bibtex
from tests.conformance.real_works import real_items
from tests.support import reference

pytestmark = [pytest.mark.slow, reference.needed]

# pdfLaTeX has fonts for Latin letters and punctuation only. Other scripts need another engine.
PREAMBLE = r"\documentclass{article}\usepackage[T1]{fontenc}"
OTHER_SCRIPTS = ("CJK", "CYRILLIC", "GREEK", "ARABIC", "HANGUL", "HIRAGANA", "KATAKANA", "THAI")


def needs(*programs):
    missing = [program for program in programs if not shutil.which(program)]
    return pytest.mark.skipif(bool(missing), reason=f"not installed: {', '.join(missing)}")


def run(folder, *command):
    finished = subprocess.run(command, cwd=folder, capture_output=True, timeout=900)
    output = finished.stdout.decode(errors="replace")
    errors = re.findall(r"^(?:!|ERROR).*\n.*", output, re.MULTILINE)
    assert finished.returncode == 0, sorted(set(errors)) or output[-3000:]
    return output


def typeset(folder, source, entries):
    """Run pdfLaTeX on a document, and let it pass over the letters of other scripts."""
    letters = {c for c in set(entries) if unicodedata.name(c, "").startswith(OTHER_SCRIPTS)}
    blanks = "".join(rf"\DeclareUnicodeCharacter{{{ord(c):04X}}}{{?}}" for c in sorted(letters))
    (folder / "all.tex").write_text(PREAMBLE + blanks + source)
    run(folder, "pdflatex", "-interaction=nonstopmode", "-no-shell-escape", "-draftmode", "all")


@pytest.fixture
def entries(tmp_path):
    text = "\n".join(bibtex.write(item) for item in real_items())
    (tmp_path / "all.bib").write_text(text)
    return text


@needs("pdflatex", "bibtex")
@pytest.mark.parametrize("style", ["plain", "abbrv"])
def test_bibtex(tmp_path, entries, style):
    source = (
        rf"\begin{{document}}\nocite{{*}}\bibliographystyle{{{style}}}"
        r"\bibliography{all}\end{document}"
    )
    typeset(tmp_path, source, entries)

    run(tmp_path, "bibtex", "all")

    assert (tmp_path / "all.bbl").read_text().count(r"\bibitem") == len(real_items())
    typeset(tmp_path, source, entries)


def warnings_in(log):
    """Biber's warnings, apart from those about a wrong ISBN, which is passed on as deposited."""
    return [line for line in log.splitlines() if "WARN -" in line and "ISBN" not in line]


@needs("biber")
def test_biber_alone(tmp_path, entries):
    log = run(tmp_path, "biber", "--tool", "--output-file=read.bib", "all.bib")

    assert warnings_in(log) == []
    read = (tmp_path / "read.bib").read_text()
    assert len(re.findall("^@", read, re.MULTILINE)) == len(real_items())


@needs("pdflatex", "biber", "kpsewhich")
def test_biber_with_biblatex(tmp_path, entries):
    for package in ("biblatex.sty", "etoolbox.sty"):
        if subprocess.run(["kpsewhich", package], capture_output=True).returncode != 0:
            pytest.skip(f"not installed: {package}")
    source = (
        r"\usepackage{biblatex}\addbibresource{all.bib}"
        r"\begin{document}\nocite{*}\printbibliography\end{document}"
    )
    typeset(tmp_path, source, entries)

    log = run(tmp_path, "biber", "all")

    assert warnings_in(log) == []
    assert (tmp_path / "all.bbl").read_text().count(r"\entry{") == len(real_items())
    typeset(tmp_path, source, entries)
