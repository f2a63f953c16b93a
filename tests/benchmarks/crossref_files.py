"""Publishers' own journal files, repeated under new names to make a back file of any size."""

import re
from itertools import count, cycle, islice

from tests.support import reference

_BODY = re.compile(r"<body>(.*)</body>", re.S)
_numbers = count()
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


def back_file(megabytes, file_bytes=1_000_000):
    """Files of about this size, each one real file's body over and over."""
    for text in islice(cycle(real_files()), megabytes * 1_000_000 // file_bytes):
        yield _repeated(text, file_bytes)


def of_each_version(copies):
    by_version = {
        re.search(r"crossref.org/schema/([\d.]+)", text)[1]: text for text in real_files()
    }
    return [_repeated(text, 400_000) for text in by_version.values() for _ in range(copies)]


def _repeated(text, size):
    body = _BODY.search(text)
    copies = (_renamed(body[1]) for _ in range(max(1, size // len(body[1]))))
    return (text[: body.start(1)] + "".join(copies) + text[body.end(1) :]).encode()


def _renamed(body):
    """With other titles too, or each would be a duplicate."""
    body = _OWN_DOI.sub(lambda found: f"{found[1]}10.5555/back.{next(_numbers)}", body)
    body = re.sub(r'(?<=\s)(r?id="[^"]*)', rf"\1-{next(_numbers)}", body)
    return body.replace("<title>", f"<title>{next(_numbers)} ")
