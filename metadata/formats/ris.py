"""RIS."""

from metadata.formats.item import Item, inverted


def write(item: Item) -> str:
    work, date = item.work, item.date_parts
    tags = [
        ("TY", item.type_in("ris")),
        ("TI", work.full_title),
        *(("AU", inverted(person)) for person in item.authors),
        *(("A2", inverted(person)) for person in item.editors),
        ("T2", work.container),
        ("T3", work.series),
        ("PY", str(date[0]) if date else ""),
        ("DA", item.iso_date.replace("-", "/") if len(date) > 1 else ""),
        ("VL", work.volume),
        ("IS", work.issue),
        ("SP", work.first_page or work.article_number),
        ("EP", work.last_page),
        ("ET", work.edition),
        ("PB", work.publisher),
        ("SN", ", ".join(work.isbns or work.issns)),
        ("LA", item.language),
        ("AB", item.abstract),
        ("DO", item.doi),
        ("UR", item.link),
    ]
    # No kind of line break may remain in a value: the next line would be read as a tag.
    return (
        "".join(f"{tag}  - {' '.join(text.splitlines())}\r\n" for tag, text in tags if text)
        + "ER  - \r\n"
    )
