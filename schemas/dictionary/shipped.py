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
    lists = []
    for name in ("elements", "open", "closed", "relators"):
        tables = tomllib.loads((Path(__file__).parent / f"{name}.toml").read_text("utf-8"))
        lists += [_value_list(*table) for table in tables.items()]
    return Dictionary(lists)


def _value_list(name: str, table: Mapping[str, Any]) -> ValueList:
    terms = {}
    for section in ("terms", "agency"):
        for term, entry in table.get(section, {}).items():
            definition, parents, mappings = (*entry, "", "")[:3]
            terms[term] = Term(
                name,
                term,
                definition,
                tuple(parents.split()),
                parse_mappings(mappings),
                section == "agency",
            )
    if name == "territoryCode":
        terms |= {c.alpha_2: Term(name, c.alpha_2, f"{c.name}.") for c in pycountry.countries}
    _add_inverses(terms, table.get("inverses", {}))
    return ValueList(
        name, table["definition"], table["open"], parse_mappings(table.get("fallback", "")), terms
    )


def _add_inverses(terms: dict[str, Term], inverses: Mapping[str, list[str]]) -> None:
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
