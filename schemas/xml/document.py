"""Parses an XML file a window at a time, so that memory does not grow with it."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import chain

from lxml import etree

from schemas.faults import Fault, Refused
from schemas.names import shortened
from schemas.options import Limits
from schemas.text.encoding import decode_xml
from schemas.xml import syntax
from schemas.xml.elements import Element, line_of, local_name, tag_of

_DECLARATION = re.compile(r"[\s\ufeff]*<\?xml\s[^>]*\?>")
_PROLOG_BYTES = 1_000_000
_LIBXML_DEPTH = 256
_NODES = etree.XPath("count(//*) + count(//@*)")
# lxml lists an element's attributes in quadratic time.
_MOST_ATTRIBUTES = 256
_CROWDED = etree.XPath(f"/descendant::*/@*[{_MOST_ATTRIBUTES + 1}]/..")


@dataclass(frozen=True)
class Outline:
    """Which elements, by local name, may be too large to hold, and which may repeat in them."""

    containers: frozenset[str]
    repeating: frozenset[str]


class Document:
    """One file. `root_tag` is known at once; `parts` reads the rest."""

    def __init__(self, blocks: Iterable[bytes], limits: Limits) -> None:
        self._limits = limits
        self._paths: dict[Element, str] = {}
        # The last step of the path, for elements inside the part in hand.
        self._steps: dict[Element, str] = {}
        self._counts: dict[Element, Counter[str]] = {}
        self._taken: set[Element] = set()
        self._handed_over = False
        self.bytes_read = 0
        self._blocks = _utf8_blocks(blocks)
        self.root_tag, self.root_line = self._find_root()

    def parts(self, outline: Outline, check: Callable[[Element], None]) -> Iterator[Element]:
        """Each child of a container that is not itself one, in file order.

        `check` has seen the part, or an element round it, before the part is yielded, and sees
        the root last. Only later repeats of an element are dropped from the tree, so whatever
        is left still shows whether the containers hold the right children in the right order.
        """
        parser = self._parser(self.root_tag)
        root, growth = None, 0
        for block in self._blocks:
            if root is not None:
                self._check_shape(root)
                self._handed_over = False
                yield from self._drain(root, outline, check)
                growth = 0 if self._handed_over else growth + len(block)
                self._check_size(root, growth)
            self.bytes_read += len(block)
            self._feed(parser, block)
            for _event, element in parser.read_events():
                root = element if root is None else root
                self._paths.setdefault(root, "/" + local_name(root))
        self._feed(parser, None)
        assert root is not None
        self._check_shape(root)
        self._label_all(root, outline)
        check(root)
        yield from self._take(root, outline)

    def path_of(self, element: Element) -> str:
        if path := self._paths.get(element):
            return path
        parent = element.getparent()
        assert parent is not None
        if element not in self._steps:
            self._number_twins(parent, element)
        return f"{self.path_of(parent)}/{self._steps[element]}"

    def _number_twins(self, parent: Element, element: Element) -> None:
        """Number all the children of one name at once, since each may ask for its path."""
        twins = list(parent.iterchildren(tag_of(element)))
        name = local_name(element)
        for position, twin in enumerate(twins, 1):
            self._steps[twin] = f"{name}[{position}]" if len(twins) > 1 else name

    def fault(self, code: str, element: Element, message: str, doi: str = "") -> Fault:
        doi = shortened(doi, self._limits.doi_bytes)
        return Fault(code, message, line_of(element), self.path_of(element), doi)

    def _drain(
        self, container: Element, outline: Outline, check: Callable[[Element], None]
    ) -> Iterator[Element]:
        """Hand over and drop the finished children. The last one may still be growing."""
        children = list(container)
        self._label(container, outline)
        for child in children[:-1]:
            if child not in self._taken:
                self._label_all(child, outline)
                check(child)
                yield from self._take(child, outline)
                self._handed_over = True
                self._drop_if_repeat(container, child, outline)
        if children and local_name(children[-1]) in outline.containers:
            yield from self._drain(children[-1], outline, check)

    def _take(self, element: Element, outline: Outline) -> Iterator[Element]:
        self._taken.add(element)
        if element not in self._counts:
            yield element
            self._steps.clear()
            return
        for child in element:
            if child not in self._taken:
                yield from self._take(child, outline)

    def _drop_if_repeat(self, container: Element, child: Element, outline: Outline) -> None:
        previous = child.getprevious()
        if previous is None or previous.tag != child.tag or (child.tail or "").strip():
            return
        if local_name(child) in outline.repeating:
            self._forget(child)
            child.clear()
            container.remove(child)

    def _forget(self, element: Element) -> None:
        del self._paths[element]
        self._taken.discard(element)
        if self._counts.pop(element, None) is not None:
            for child in element:
                self._forget(child)

    def _label_all(self, element: Element, outline: Outline) -> None:
        if local_name(element) in outline.containers:
            self._label(element, outline)
            for child in element:
                self._label_all(child, outline)

    def _label(self, container: Element, outline: Outline) -> None:
        """Fix the children's paths now: positions shift once earlier siblings are dropped."""
        counts = self._counts.setdefault(container, Counter())
        for child in container:
            if child not in self._paths:
                step = local_name(child)
                counts[step] += 1
                if step in outline.repeating or counts[step] > 1:
                    step += f"[{counts[step]}]"
                self._paths[child] = f"{self._paths[container]}/{step}"

    def _find_root(self) -> tuple[str, int | None]:
        parser = self._parser(None)
        seen, prolog = b"", bytearray()
        for block in self._blocks:
            for start in range(0, len(block), 512):
                prolog += block[start : start + 512]
                self._feed_prolog(parser, block[start : start + 512], prolog)
                for _event, root in parser.read_events():
                    dtd = root.getroottree().docinfo.internalDTD
                    if dtd is not None and dtd.entities():
                        raise _entity_refusal(prolog)
                    self._blocks = chain([seen + block], self._blocks)
                    return tag_of(root), line_of(root)
                if len(seen) + start > _PROLOG_BYTES:
                    message = "No element starts in the first megabyte; send the batch's XML."
                    raise Refused(Fault("not-xml", message))
            seen += block
        if not seen.strip():
            raise Refused(Fault("empty-file", "The file is empty; send the batch's XML."))
        self._feed(parser, None)
        raise Refused(Fault("not-xml", "The file holds no batch; send the batch's XML."))

    def _feed_prolog(self, parser: etree.XMLPullParser, piece: bytes, so_far: bytearray) -> None:
        try:
            self._feed(parser, piece)
        except Refused:
            if b"<!ENTITY" in so_far:
                raise _entity_refusal(so_far) from None
            raise

    def _parser(self, tag: str | None) -> etree.XMLPullParser:
        # Never add `collect_ids=False`: with it, libxml2 loads the DTD that a file names.
        return etree.XMLPullParser(
            events=("start",),
            tag=tag,
            encoding="utf-8",
            resolve_entities=False,
            load_dtd=False,
            no_network=True,
            remove_comments=True,
            remove_pis=True,
            huge_tree=self._limits.xml_depth > _LIBXML_DEPTH,
        )

    def _feed(self, parser: etree.XMLPullParser, block: bytes | None) -> None:
        failed = False
        try:
            parser.close() if block is None else parser.feed(block)
        except etree.XMLSyntaxError:
            failed = True
        # The parser goes on after some errors, such as an entity from a DTD that it never read.
        for error in parser.feed_error_log:
            if error.level >= etree.ErrorLevels.ERROR or "UNDECLARED_ENTITY" in error.type_name:
                raise Refused(syntax.explain(error, self._limits.xml_depth, block is None))
        if failed:
            raise Refused(Fault("not-well-formed", "The file holds no XML; send the batch's XML."))

    def _check_shape(self, root: Element) -> None:
        if crowded := _CROWDED(root):
            message = (
                f"An element has more than the limit of {_MOST_ATTRIBUTES} attributes; remove some."
            )
            raise Refused(Fault("too-large", message, line_of(crowded[0])))
        limit = self._limits.xml_depth
        if limit != _LIBXML_DEPTH and (deep := root.xpath("/*" * (limit + 1))):
            raise Refused(syntax.too_deep(limit, line_of(deep[0])))

    def _check_size(self, root: Element, growth: int) -> None:
        """`growth` is how much has been read since a part last ended. Comments take no memory."""
        nodes, size = self._limits.record_nodes, self._limits.record_bytes
        if _NODES(root) > nodes:
            limit = f"{nodes:,} elements and attributes"
        elif growth > size and len(etree.tostring(root, encoding="utf-8")) > size:
            limit = f"{size:,} bytes"
        else:
            return
        message = f"One record holds more than the limit of {limit}; shorten it."
        raise Refused(Fault("too-large", message, line_of(root[-1]) if len(root) else None))


def _utf8_blocks(blocks: Iterable[bytes]) -> Iterator[bytes]:
    """The text as UTF-8, without its declaration but with every line in its place."""
    blocks = iter(blocks)
    first = next(blocks, b"")
    if fault := syntax.foreign_kind(first):
        raise Refused(fault)
    for number, text in enumerate(decode_xml(chain([first], blocks))):
        if number == 0 and (declaration := _DECLARATION.match(text)):
            text = "\n" * declaration[0].count("\n") + text[declaration.end() :]
        if text:
            yield text.encode()


def _entity_refusal(prolog: bytearray) -> Refused:
    line = prolog.partition(b"<!ENTITY")[0].count(b"\n") + 1
    message = "Entity declarations are refused; remove <!ENTITY …> and write the text in place."
    return Refused(Fault("entity-declaration", message, line))
