"""Rich text is read through an allow-list, and each renderer gives its target's own markup."""

import pytest
from hypothesis import given, settings, strategies
from lxml import etree, html

from schemas.text import rich
from schemas.text.rich import allowed

NAMESPACES = (
    'xmlns:mml="http://www.w3.org/1998/Math/MathML" xmlns:xlink="http://www.w3.org/1999/xlink"'
)


def read(content):
    return rich.read_markup(etree.fromstring(f"<title {NAMESPACES}>{content}</title>"))


def math(content):
    return f"<mml:math>{content.replace('<m', '<mml:m').replace('</m', '</mml:m')}</mml:math>"


@pytest.mark.parametrize(
    ("content", "plain"),
    [
        ("10<sup>5</sup> ppm", "10⁵ ppm"),
        ("Ca<sup>2+</sup> and mg L<sup>−1</sup>", "Ca²⁺ and mg L⁻¹"),
        ("La<sub>0.7</sub>Sr<sub>x</sub>", "La₀.₇Srₓ"),
        ("The 19<sup>th</sup> century", "The 19th century"),
        ("10<sup>-5.5</sup> and 2<sup>k</sup>", "10^(-5.5) and 2^k"),
        ("V<sub>max</sub> of Brand<sup>®</sup>", "Vmax of Brand®"),
        ("a &lt;i&gt; b &amp;amp; c", "a <i> b &amp; c"),
        ("<i>a</i> &lt;b&gt;", "a <b>"),
        ("Spin-" + math("<mfrac><mn>1</mn><mn>2</mn></mfrac>"), "Spin-1/2"),
        (math("<mfrac><mi>a</mi><mrow><mi>b</mi><mo>+</mo><mn>1</mn></mrow></mfrac>"), "a/(b+1)"),
        (math("\n <msub>\n <mi>RuO</mi>\n <mn>2</mn>\n </msub>\n") + " films", "RuO₂ films"),
        (math("<msqrt><mi>s</mi></msqrt><mo>=</mo><mn>13</mn>"), "√s=13"),
        (math("<mover><mi>p</mi><mo>¯</mo></mover>"), "p̄"),
        (
            math(
                "<mmultiscripts><mi>C</mi><mprescripts/><none/><mn>14</mn></mmultiscripts>"
            ),
            "¹⁴C",
        ),
        (
            math("<semantics><mi>α</mi><annotation>\\alpha</annotation></semantics>"),
            "α",
        ),
        ("<tex-math>\\documentclass{a}\\begin{document}$$n=3$$\\end{document}</tex-math>", "n=3"),
        ("<title>Abstract</title><p>One.</p><p>Two.</p>", "One. Two."),
        ("<sec><title>Aim</title><p>A.</p></sec><sec><title>End:</title><p>B.</p></sec>", "Aim: A. End: B."),
        ("<title>Abstract</title><sec><title>Aim</title><p>A.</p></sec>", "Aim: A."),
    ],
)  # fmt: skip
def test_plain_text_uses_unicode(content, plain):
    assert rich.to_plain(read(content)) == plain


@pytest.mark.parametrize(
    ("content", "plain"),
    [
        ("\n Uptake in\n <i>Lemna</i>\n : CO\n <sub>2</sub>\n and light\n", "Uptake in Lemna: CO₂ and light"),
        ("H\n <sub>2</sub>\n O and (\n <i>R</i>\n )-acid", "H₂O and (R)-acid"),
        ("Uptake of\n <sup>13</sup>\n C by anti-\n <i>Lemna</i>\n agents", "Uptake of ¹³C by anti-Lemna agents"),
        ("CO\n <sub>2</sub>\n In Ponds", "CO₂ In Ponds"),
        ("A typed space <sub>2</sub> stays , too", "A typed space ₂ stays , too"),
    ],
)  # fmt: skip
def test_a_formatters_line_breaks_are_no_spaces(content, plain):
    assert rich.to_plain(read(content)) == plain


HALF = "<mfrac><mn>1</mn><mn>2</mn></mfrac>"
TWO_C = "<mn>2</mn><mi>c</mi>"


@pytest.mark.parametrize(
    ("formula", "plain"),
    [
        (f"<mn>3</mn>{HALF}", "3 1/2"),
        (f"<mrow>{HALF}</mrow><mi>x</mi>", "(1/2)x"),
        (f"<mi>S</mi><mo>=</mo>{HALF}", "S=1/2"),
        (f"<mfrac><mi>a</mi><mrow>{TWO_C}</mrow></mfrac>", "a/(2c)"),
        (f"<mfrac><mrow>{TWO_C}</mrow><mi>a</mi></mfrac>", "2c/a"),
        (f"<mfrac><mi>a</mi>{HALF}</mfrac>", "a/(1/2)"),
        (f"<msqrt>{TWO_C}</msqrt>", "√(2c)"),
        (f"<msqrt><mrow>{TWO_C}</mrow></msqrt>", "√(2c)"),
        ("<msqrt><msub><mi>s</mi><mi>NN</mi></msub></msqrt>", "√sNN"),
        ('<mo>(</mo><mfrac linethickness="0pt"><mi>n</mi><mi>k</mi></mfrac><mo>)</mo>', "(n k)"),
        ("<mi>sin</mi><mo>&#x2061;</mo><mi>x</mi>", "sin x"),
        ("<mi>f</mi><mo>&#x2061;</mo><mrow><mo>(</mo><mi>x</mi><mo>)</mo></mrow>", "f(x)"),
        (f"<msup><mi>t</mi>{HALF}</msup>", "t^(1/2)"),
        ("<msup><mi>M</mi><mn>0.75</mn></msup>", "M^(0.75)"),
    ],
)
def test_a_formula_on_one_line_keeps_its_value(formula, plain):
    assert rich.to_plain(read(math(formula))) == plain


def test_each_target_has_its_own_markup():
    text = read("<italic>Lemna</italic> &amp; CO<sub>2</sub> &lt;b&gt;")
    assert rich.to_html(text) == "<i>Lemna</i> &amp; CO<sub>2</sub> &lt;b&gt;"
    assert rich.to_csl(text) == "<i>Lemna</i> & CO<sub>2</sub> <\u2060b>"
    assert rich.to_latex(text, str) == r"{{\textit{Lemna}}} & CO{{\textsubscript{2}}} <b>"
    title, abstract = etree.Element("{urn:a}title"), etree.Element("abstract")
    rich.append_face_markup(title, text)
    rich.append_jats(abstract, text)
    assert rich.read_markup(title) == "<i>Lemna</i> &amp; CO<sub>2</sub> &lt;b&gt;"
    assert rich.read_markup(abstract) == f"<p>{text}</p>"


def test_what_is_not_allowed_gives_only_its_text():
    text = read(
        '<script>alert(1)</script><i onclick="x">a</i>'
        '<ext-link xlink:href="javascript:x">b</ext-link>'
        '<ext-link xlink:href="https://a.example/?b&amp;c">c</ext-link>'
    )
    assert "script" not in text
    assert rich.to_html(text) == (
        'alert(1)<i>a</i>b<a href="https://a.example/?b&amp;c" rel="nofollow">c</a>'
    )


def test_a_formula_that_needs_two_dimensions_stays_mathml_on_a_page():
    text = read(math("<msqrt><mi>s</mi></msqrt>"))
    assert rich.to_html(text) == '<math alttext="√s"><msqrt><mi>s</mi></msqrt></math>'


def element(children):
    names = strategies.sampled_from([*sorted(allowed.ELEMENTS), "script", "img"])
    return strategies.builds(
        lambda name, content: f'<{name} onload="x" href="javascript:x">{"".join(content)}</{name}>',
        names,
        strategies.lists(children, max_size=3),
    )


MARKUP = strategies.recursive(
    strategies.sampled_from(["a", "2", " ", "\n", "&lt;img&gt;"]), element
)


@settings(max_examples=200)
@given(MARKUP)
def test_any_markup_renders_and_no_page_gets_a_script(content):
    # The second was stored by format 1, which had no allow-list.
    for text in (read(content), rich.RichText(content)):
        page = html.fragment_fromstring(rich.to_html(text), create_parent=True)
        assert not page.xpath("//script | //img | //@onload | //@href")
        assert "\n" not in rich.to_plain(text) + rich.to_csl(text) or "<" not in text


def test_a_line_break_is_written_only_where_jats_allows_one():
    abstract = etree.Element("abstract")
    rich.append_jats(abstract, read("<title>a<break/>b</title><p>c<break/>d</p>"))
    assert [(len(block), "".join(block.itertext())) for block in abstract] == [
        (1, "ab"),
        (0, "c d"),
    ]
