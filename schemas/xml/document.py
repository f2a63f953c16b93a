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
from schemas.text.encoding import decode_xml, needs_no_decoding
from schemas.xml import syntax
from schemas.xml.elements import Element, line_of, local_name, tag_of

_DECLARATION = re.compile(r"[\s\ufeff]*<\?xml\s[^>]*\?>")
_ASCII_DECLARATION = re.compile(rb"\s*<\?xml\s[^>]*\?>")
_PROLOG_BYTES = 1_000_000
# The root is looked for in small pieces, so that little past its start tag is parsed.
_PROLOG_PIECE_BYTES = 512
_LIBXML_DEPTH = 256
_COUNT_NODES = etree.XPath("count(//*) + count(//@*)")
# lxml lists an element's attributes in quadratic time.
_MOST_ATTRIBUTES = 256
_WITH_TOO_MANY_ATTRIBUTES = etree.XPath(f"/descendant::*/@*[{_MOST_ATTRIBUTES + 1}]/..")


@dataclass(frozen=True)
class Outline:
    """Which elements, by local name, may be too large to hold, and which may repeat in them."""

    containers: frozenset[str]
    repeating: frozenset[str]


class Document:
    """An XML file that is being read. `root_tag` is known at once, and `parts` reads the rest."""

    def __init__(self, blocks: Iterable[bytes], limits: Limits) -> None:
        self._limits = limits
        # The path of each container, and of each of its children.
        self._paths: dict[Element, str] = {}
        # The last step of the path, for elements inside the parts that were last yielded.
        self._steps: dict[Element, str] = {}
        # For each container, how many children of each name it has had.
        self._counts: dict[Element, Counter[str]] = {}
        self._yielded: set[Element] = set()
        self.bytes_read = 0
        self._bytes_since_markup = 0
        self._blocks = _utf8_blocks(blocks)
        self.root_tag, self.root_line = self._find_root()

    def parts(self, outline: Outline, check: Callable[[Element], None]) -> Iterator[Element]:
        """Yield each child of a container that is not itself one, in file order. See `windows`."""
        for window in self.windows(outline, check):
            yield from window

    def windows(
        self, outline: Outline, check: Callable[[Element], None]
    ) -> Iterator[list[Element]]:
        """Yield the parts that each block of the file completes. They last until the next window.

        `check` has seen a part, or an element round it, before the part is yielded, and sees
        the root last. Only later repeats of an element are dropped from the tree, so whatever
        is left still shows whether the containers hold the right children in the right order.
        """
        parser = self._parser(self.root_tag)
        root, growth = None, 0
        for block in self._blocks:
            if root is not None:
                self._check_attributes_and_depth(root)
                finished = list(self._finished_children(root, outline, check))
                yield [part for child in finished for part in self._parts_in(child)]
                self._steps.clear()
                for child in finished:
                    self._drop_if_repeat(child, outline)
                growth = 0 if finished else growth + len(block)
                self._check_size(root, growth)
            self.bytes_read += len(block)
            self._check_run_without_markup(block)
            self._feed(parser, block)
            for _event, element in parser.read_events():
                if root is None:
                    root = element
                    self._paths[root] = "/" + local_name(root)
        self._feed(parser, None)
        assert root is not None
        self._check_attributes_and_depth(root)
        self._record_all_paths(root, outline)
        check(root)
        yield list(self._parts_in(root))

    def whole(self) -> Element:
        """Return the root of a file that is one record, and so is held in memory at once."""
        roots: list[Element] = []
        for _part in self.parts(Outline(frozenset(), frozenset()), roots.append):
            pass
        self._check_size(roots[-1], self.bytes_read)
        return roots[-1]

    def path_of(self, element: Element) -> str:
        """Return an element's path in the file, such as `/batch/record[2]/url`."""
        if path := self._paths.get(element):
            return path
        parent = element.getparent()
        assert parent is not None
        if element not in self._steps:
            self._number_siblings(parent, element)
        return f"{self.path_of(parent)}/{self._steps[element]}"

    def _number_siblings(self, parent: Element, element: Element) -> None:
        """Number all the children of one name at once, since each may ask for its path."""
        siblings = list(parent.iterchildren(tag_of(element)))
        name = local_name(element)
        for position, sibling in enumerate(siblings, 1):
            self._steps[sibling] = f"{name}[{position}]" if len(siblings) > 1 else name

    def fault(self, code: str, element: Element, message: str, doi: str = "") -> Fault:
        """Return a fault that has the element's line and path."""
        doi = shortened(doi, self._limits.doi_bytes)
        return Fault(code, message, line_of(element), self.path_of(element), doi)

    def _finished_children(
        self, container: Element, outline: Outline, check: Callable[[Element], None]
    ) -> Iterator[Element]:
        """Check and yield the children that are newly finished. The last one may still be growing."""
        children = list(container)
        self._record_paths(container, outline)
        for child in children[:-1]:
            if child not in self._yielded:
                self._record_all_paths(child, outline)
                check(child)
                yield child
        if children and local_name(children[-1]) in outline.containers:
            yield from self._finished_children(children[-1], outline, check)

    def _parts_in(self, element: Element) -> Iterator[Element]:
        self._yielded.add(element)
        if element not in self._counts:
            yield element
            return
        for child in element:
            if child not in self._yielded:
                yield from self._parts_in(child)

    def _drop_if_repeat(self, child: Element, outline: Outline) -> None:
        container, previous = child.getparent(), child.getprevious()
        if previous is None or previous.tag != child.tag or (child.tail or "").strip():
            return
        if container is not None and local_name(child) in outline.repeating:
            self._forget(child)
            child.clear()
            container.remove(child)

    def _forget(self, element: Element) -> None:
        del self._paths[element]
        self._yielded.discard(element)
        if self._counts.pop(element, None) is not None:
            for child in element:
                self._forget(child)

    def _record_all_paths(self, element: Element, outline: Outline) -> None:
        if local_name(element) in outline.containers:
            for container in self._record_paths(element, outline):
                self._record_all_paths(container, outline)

    def _record_paths(self, container: Element, outline: Outline) -> list[Element]:
        """Fix the children's paths now, as positions shift once earlier siblings are dropped.

        Returns those of the children that are containers.
        """
        counts = self._counts.setdefault(container, Counter())
        paths, containers = self._paths, []
        for child in container:
            step = local_name(child)
            if step in outline.containers:
                containers.append(child)
            if child not in paths:
                count = counts[step] = counts[step] + 1
                if count > 1 or step in outline.repeating:
                    step += f"[{count}]"
                paths[child] = f"{paths[container]}/{step}"
        return containers

    def _find_root(self) -> tuple[str, int | None]:
        """Return the root's tag and line, and leave the blocks to be read again from the start."""
        parser = self._parser(None)
        seen, prolog = b"", bytearray()
        for block in self._blocks:
            for start in range(0, len(block), _PROLOG_PIECE_BYTES):
                piece = block[start : start + _PROLOG_PIECE_BYTES]
                prolog += piece
                self._feed_prolog(parser, piece, prolog)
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
            raise Refused(
                Fault("empty-file", "The file is empty; check that you sent the right one.")
            )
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
        """Give the parser a block, or None at the end. Raises `Refused` for malformed XML."""
        failed = False
        try:
            if block is None:
                parser.close()
            else:
                parser.feed(block)
        except etree.XMLSyntaxError:
            failed = True
        # The parser goes on after some errors, such as an entity from a DTD that it never read.
        for error in parser.feed_error_log:
            if error.level >= etree.ErrorLevels.ERROR or "UNDECLARED_ENTITY" in error.type_name:
                raise Refused(syntax.explain(error, self._limits.xml_depth, block is None))
        if failed:
            raise Refused(Fault("not-well-formed", "The file holds no XML; send the batch's XML."))

    def _check_attributes_and_depth(self, root: Element) -> None:
        if crowded := _WITH_TOO_MANY_ATTRIBUTES(root):
            message = (
                f"An element has more than the limit of {_MOST_ATTRIBUTES} attributes; remove some."
            )
            raise Refused(Fault("too-large", message, line_of(crowded[0])))
        limit = self._limits.xml_depth
        if limit != _LIBXML_DEPTH and (deep := root.xpath("/*" * (limit + 1))):
            raise Refused(syntax.too_deep(limit, line_of(deep[0])))

    def _check_run_without_markup(self, block: bytes) -> None:
        """Refuse a huge attribute early. libxml2 holds a whole tag before the tree shows any of it."""
        if b"<" in block:
            self._bytes_since_markup = 0
            return
        self._bytes_since_markup += len(block)
        size = self._limits.record_bytes
        if self._bytes_since_markup > size:
            message = f"One record holds more than the limit of {size:,} bytes; shorten it."
            raise Refused(Fault("too-large", message))

    def _check_size(self, root: Element, growth: int) -> None:
        """Refuse a part that is too large. `growth` is the bytes read since a part last ended.

        Comments count in `growth` but take no memory, so the tree itself is measured too.
        """
        nodes, size = self._limits.record_nodes, self._limits.record_bytes
        if _COUNT_NODES(root) > nodes:
            limit = f"{nodes:,} elements and attributes"
        elif growth > size and len(etree.tostring(root, encoding="utf-8")) > size:
            limit = f"{size:,} bytes"
        else:
            return
        message = f"One record holds more than the limit of {limit}; shorten it."
        raise Refused(Fault("too-large", message, line_of(root[-1]) if len(root) else None))


def _utf8_blocks(blocks: Iterable[bytes]) -> Iterator[bytes]:
    """Yield the text as UTF-8, without its declaration but with every line in its place."""
    blocks = iter(blocks)
    first = next(blocks, b"")
    if fault := syntax.foreign_kind(first):
        raise Refused(fault)
    second = next(blocks, b"")
    if not second and (declared := _ASCII_DECLARATION.match(first)) and needs_no_decoding(first):
        yield b"\n" * declared[0].count(b"\n") + first[declared.end() :]
        return
    opening = [first, second] if second else [first]
    for number, text in enumerate(decode_xml(chain(opening, blocks))):
        if number == 0 and (declaration := _DECLARATION.match(text)):
            text = "\n" * declaration[0].count("\n") + text[declaration.end() :]
        if text:
            yield text.encode()


def _entity_refusal(prolog: bytearray) -> Refused:
    line = prolog.partition(b"<!ENTITY")[0].count(b"\n") + 1
    message = "Entity declarations are refused; remove <!ENTITY …> and write the text in place."
    return Refused(Fault("entity-declaration", message, line))
