"""Asks the engine, and names what it finds by the DOIs' suffixes."""

from metadata.references import linker
from metadata.search import engine
from metadata.search.criteria import Query, Sort, Text
from metadata.search.query import summaries_of


def suffixes(ids):
    return [record.name.partition("/")[2] for record in summaries_of(ids)]


def found(*criteria, sort=Sort.RELEVANCE, **options):
    texts = [one for one in criteria if isinstance(one, Text)]
    filters = [one for one in criteria if not isinstance(one, Text)]
    return suffixes(engine.find(Query(texts, filters), sort, **options).ids)


def citing(*cited):
    """A <citation_list> of these suffixes."""
    citations = "".join(
        f'<citation key="{one}"><doi>10.5555/{one}</doi></citation>' for one in cited
    )
    return f"<citation_list>{citations}</citation_list>"


def link():
    while linker.step():
        pass
