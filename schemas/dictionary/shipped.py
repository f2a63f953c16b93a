"""Loads the terms that come with the project, from the TOML files beside this one."""

import tomllib
from collections.abc import Mapping
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

import pycountry

from schemas.dictionary.model import Dictionary, Term, ValueList, parse_mappings


@cache
def shipped() -> Dictionary:
    """Return the dictionary without the terms that an agency's staff have added."""
    mappings = _load("mappings")
    lists = []
    for file_name in ("elements", "open", "closed", "relators"):
        for name, table in _load(file_name).items():
            lists.append(_value_list(name, table, mappings.get(name, {})))
    return Dictionary(lists)


def _load(file_name: str) -> dict[str, Any]:
    return tomllib.loads((Path(__file__).parent / f"{file_name}.toml").read_text("utf-8"))


def _value_list(name: str, table: Mapping[str, Any], mappings: Mapping[str, Any]) -> ValueList:
    terms = {}
    for section in ("terms", "agency"):
        for term_name, entry in table.get(section, {}).items():
            terms[term_name] = _term(name, term_name, *entry, agency=section == "agency")
    if name == "territoryCode":
        for country in pycountry.countries:
            terms[country.alpha_2] = Term(name, country.alpha_2, f"{country.name}.")
    _add_inverses(terms, table.get("inverses", {}))
    for term_name, official in table.get("declared_as", {}).items():
        terms[term_name] = replace(terms[term_name], declared_as=official)
    for term_name, synonyms in table.get("synonyms", {}).items():
        terms[term_name] = replace(terms[term_name], synonyms=tuple(synonyms))
    for term_name, by_match in mappings.items():
        terms[term_name] = terms[term_name].with_mappings(**by_match)
    fallback = parse_mappings(table.get("fallback", ""))
    return ValueList(name, table["definition"], table["open"], fallback, terms)


def _term(
    value_list: str, name: str, definition: str, parents: str = "", pairs: str = "", *, agency: bool
) -> Term:
    return Term(value_list, name, definition, tuple(parents.split()), parse_mappings(pairs), agency)


def _add_inverses(terms: dict[str, Term], inverses: Mapping[str, list[str]]) -> None:
    """Add each relator's inverse, under the inverses of that relator's parents."""
    for name, (inverse, *mappings) in inverses.items():
        term = terms[name] = replace(terms[name], inverse=inverse)
        if inverse != name:
            terms[inverse] = Term(
                term.value_list,
                inverse,
                f"The inverse of {name}: the other {name} it.",
                tuple(inverses[parent][0] for parent in term.parents if parent in inverses),
                parse_mappings("".join(mappings)),
                inverse=name,
            )
