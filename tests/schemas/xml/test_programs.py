"""With Crossref's XSD installed, a <program> in the wrong namespace is told the right one."""

import pytest

from schemas import readers
from schemas.faults import Refused
from schemas.options import Options
from tests.support import reference
from tests.support.batches import article, crossref, journal

pytestmark = reference.needed

CONTENTS = {
    "fundref": '<assertion name="funder_name">Garden Research Trust</assertion>',
    "AccessIndicators": "<license_ref>https://a.example/licence</license_ref>",
    "clinicaltrials": '<clinical-trial-number registry="10.18810/isrctn">1</clinical-trial-number>',
    "relations": '<related_item><inter_work_relation relationship-type="references" '
    'identifier-type="doi">10.9999/x</inter_work_relation></related_item>',
}


def faults_of(xml):
    content = crossref(journal(article("10.5555/a", before=xml)))
    schema = reference.crossref_schema("crossref5.3.1.xsd")
    try:
        list(readers.read([content], Options(official_schema=lambda _: schema)).entries)
    except Refused as refusal:
        return [fault.message for fault in refusal.faults]
    return []


def in_its_place(module, program):
    """Trials may stand only within a Crossmark."""
    if module != "clinicaltrials":
        return program
    policy = "<crossmark_policy>10.5555/policy</crossmark_policy>"
    return f"<crossmark>{policy}<custom_metadata>{program}</custom_metadata></crossmark>"


def xmlns(module):
    return f'xmlns="http://www.crossref.org/{module}.xsd"'


@pytest.mark.parametrize("module", CONTENTS)
@pytest.mark.parametrize("written", ["", 'xmlns=""', xmlns("misspelt"), "another program's"])
def test_the_advice_fits_the_content_and_following_it_is_enough(module, written):
    if written == "another program's":
        written = xmlns("AccessIndicators" if module == "fundref" else "fundref")
    wrong, right = (
        in_its_place(module, f"<program {namespace}>{CONTENTS[module]}</program>")
        for namespace in (written, xmlns(module))
    )

    assert faults_of(wrong) == [f"<program> is in the wrong namespace; give it {xmlns(module)}."]
    assert faults_of(right) == []


def test_an_empty_program_goes_by_its_name_or_is_offered_all_four():
    (named,), (nameless,) = faults_of('<program name="fundref"/>'), faults_of("<program/>")

    assert named.endswith(f"give it {xmlns('fundref')}.")
    assert all(xmlns(module) in nameless for module in CONTENTS)


def test_a_program_that_is_only_out_of_order_is_not_told_to_change_its_namespace():
    (message,) = faults_of("<ai:program/><fr:program/>")

    assert message.startswith("<program> cannot stand here in <journal_article>")
