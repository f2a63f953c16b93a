"""Builds tables of works."""

import csv
import io

ORCID = "0000-0002-1825-0097"
ARTICLE = {
    "DOI": "10.5555/pond.1",
    "URL": "https://press.example.org/ponds/1",
    "Type": "Journal article",
    "Title": "CO<sub>2</sub> in ponds, & p<0.05",
    "Subtitle": "A year of readings",
    "Authors": f"Carberry, Josiah {ORCID} (Brown University; Pond Lab); Müller, Zoë; {{Ponds, Inc.}}",
    "Editors": "Okafor, Ada",
    "Date": "2020-04-25",
    "Publisher": "Pond Press",
    "Journal": "Pond Ecology",
    "ISSN": "0036-8075",
    "Volume": "12",
    "Issue": "3",
    "Pages": "101–118",
    "Article number": "e7",
    "Abstract": "We measured.\nWe found little.",
    "Keywords": "ponds; carbon dioxide",
    "Language": "English",
    "Licence": "CC BY 4.0",
    "Funder": "Pond Trust (https://ror.org/02mhbdp94); Rain Fund",
    "Award": "PT-17; RF-4",
}


def grid(*rows):
    """A header and the cells below it, for rows that are given as dicts."""
    titles = list(dict.fromkeys(title for row in rows for title in row))
    return [titles, *([row.get(title, "") for title in titles] for row in rows)]


def as_csv(cells, **dialect):
    csv.writer(text := io.StringIO(), **dialect).writerows(cells)
    return text.getvalue()


def table(*rows):
    return as_csv(grid(*rows)).encode()


def new(n, doi=None, **cells):
    """The least that registers a work, and any further cells."""
    url = f"https://press.example.org/works/{n}"
    return {"DOI": doi or f"10.5555/w{n}", "URL": url, "Title": f"Work {n}", **cells}
