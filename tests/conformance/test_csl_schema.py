"""CSL JSON against CSL's own schema."""

import json
from functools import cache

import jsonschema

from metadata.formats import csl
from tests.conformance.real_works import real_items
from tests.support import reference

pytestmark = reference.needed


@cache
def validator():
    """CSL's schema, with the one property that we add to it."""
    schema = json.loads((reference.FOLDER / "csl" / "csl-data.json").read_bytes())
    schema["definitions"]["name-variable"]["anyOf"][0]["properties"]["ORCID"] = {"type": "string"}
    return jsonschema.Draft7Validator(schema)


def test_the_csl_of_every_real_record_is_valid():
    written = [json.loads(csl.write(item)) for item in real_items()]

    assert len(written) > 100
    assert [error.message for error in validator().iter_errors(written)] == []
