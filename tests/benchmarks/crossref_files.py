"""Publishers' own journal files, repeated under new names to make a back file of any size."""

import re
from itertools import count, cycle

from tests.support import reference

_BODY = re.compile(r"<body>(.*)</body>", re.S)
_OWN_DOI = re.compile(r"(<doi_data>\s*<doi>)[^<]*")


def real_files():
    """The valid files of journal articles with references, which are what publishers mostly send."""
    texts = (
        reference.deposit(row).decode(errors="replace")
        for row in reference.full_deposits(valid=True)
        if not row["file"].startswith("crossref-examples")
    )
    return [
        text
        for text in texts
        if "<journal_article" in text and "<citation " in text and _BODY.search(text)
    ]


def back_file(megabytes, first=0, file_bytes=1_000_000):
    """Files of about this size, each one real file's body over and over."""
    numbers = count(first)
    for text, _ in zip(
        cycle(real_files()), range(megabytes * 1_000_000 // file_bytes), strict=False
    ):
        body = _BODY.search(text)
        copies = (_renamed(body[1], numbers) for _ in range(max(1, file_bytes // len(body[1]))))
        yield (text[: body.start(1)] + "".join(copies) + text[body.end(1) :]).encode()


def _renamed(body, numbers):
    """With other titles too, or each would be a duplicate."""
    body = _OWN_DOI.sub(lambda found: f"{found[1]}10.5555/back.{next(numbers)}", body)
    return body.replace("<title>", f"<title>{next(numbers)} ")
