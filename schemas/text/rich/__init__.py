"""Rich text: titles and abstracts with face markup, JATS and MathML.

A `RichText` is a string of inline XML with no namespaces, such as `H<sub>2</sub>O`. It holds only
elements and attributes from an allow-list, and `&`, `<` and `>` in its text are escaped. There is
one renderer for each target.
"""

from schemas.text.rich.csl import to_csl
from schemas.text.rich.html import to_html
from schemas.text.rich.latex import to_latex
from schemas.text.rich.markup import NO_TEXT, RichText, from_plain, read_markup
from schemas.text.rich.plain import to_plain
from schemas.text.rich.xml import append_face_markup, append_jats

__all__ = [
    "NO_TEXT",
    "RichText",
    "append_face_markup",
    "append_jats",
    "from_plain",
    "read_markup",
    "to_csl",
    "to_html",
    "to_latex",
    "to_plain",
]
