"""Template handles."""

import pytest

from tests.ra.handles.api import set_on_prefix
from tests.support.batches import record
from tests.support.clients import target

VIDEO = "https://press.example.org/video"
TIME_RANGES = r"""<if value="extension" test="matches" expression="t=(\d+),(\d+)" parameter="range">
<foreach><if value="type" test="equals" expression="URL">
<def parameter="from" value="${range[1]}"><value data="${data}?start=${from}&amp;end=${range[2]}"/></def>
</if><else><if value="type" test="equals" expression="HS_NAMESPACE" negate="true"><value/></if></else></foreach>
</if><else><notfound/></else>"""


def namespace(body, attributes=""):
    return f"<namespace><template {attributes}>{body}</template></namespace>"


def with_template(doi, body, attributes=""):
    values = '<value type="EMAIL">a@example.org</value>'
    values += f'<value type="HS_NAMESPACE"><![CDATA[{namespace(body, attributes)}]]></value>'
    return record(doi, VIDEO, extra=values)


@pytest.mark.parametrize(("attributes", "delimiter"), [("", "@"), ('delimiter="#"', "#")])
def test_one_record_answers_for_time_ranges(press, client, attributes, delimiter):
    press.register(with_template("10.5555/v.1", TIME_RANGES, attributes))

    assert target(f"10.5555/V.1{delimiter}t=10,20") == f"{VIDEO}?start=10&end=20"
    assert (target(f"10.5555/v.1{delimiter}t=soon"), target("10.5555/v.1;t=1,2")) == (None, None)
    values = client.get(
        "/api/handles/10.5555/v.1" + delimiter.replace("#", "%23") + "t=1,2"
    ).json()["values"]
    assert [value["type"] for value in values] == ["URL", "EMAIL"]


def test_a_registered_name_and_a_bases_own_template_come_before_the_prefixs(press):
    set_on_prefix(
        namespace=namespace('<value type="URL">https://all.example/${base}/${extension}</value>')
    )
    press.register(
        record("10.5555/a"), record("10.5555/a@real"), with_template("10.5555/v", TIME_RANGES)
    )

    assert target("10.5555/a@Ch1") == "https://all.example/10.5555/a/Ch1"
    assert target("10.5555/a@real") == "https://press.example.org/a"
    assert (target("10.5555/v@Ch1"), target("10.5555/none@Ch1")) == (None, None)


def test_a_slash_templates_a_whole_prefix(press):
    set_on_prefix(
        namespace=namespace(
            '<value type="URL" data="https://all.example/${extension}"/>', 'delimiter="/"'
        )
    )

    assert target("10.5555/any/thing") == "https://all.example/any/thing"


def test_a_template_may_be_held_elsewhere(press):
    press.register(
        with_template("10.5555/shared", TIME_RANGES),
        with_template("10.5555/v", "", 'ref="3:10.5555/shared"'),
    )

    assert target("10.5555/v@t=1,2") == f"{VIDEO}?start=1&end=2"


@pytest.mark.parametrize(
    ("body", "extension"),
    [
        (
            '<if value="extension" test="matches" expression="(a+)+b"><value type="URL" data="https://a.example"/></if>',
            "a" * 900,
        ),
        ("<foreach>" * 40 + "<def/>" + "</foreach>" * 40, "x"),
        ('<def parameter="extension" value="${extension}${extension}">' * 60 + "</def>" * 60, "x"),
        ('<value type="URL" data="${extension}"/>', "javascript:alert(1)"),
    ],
    ids=["backtracking", "nested loops", "doubling", "not a URL"],
)
def test_a_template_cannot_stall_or_misuse_the_resolver(press, client, body, extension):
    press.register(with_template("10.5555/v", body))

    assert client.get(f"/10.5555/v@{extension}").status_code == 404


@pytest.mark.parametrize(
    ("body", "words"),
    [
        (r'<if value="data" test="matches" expression="(a)\1"/>', "RE2 cannot run"),
        ("<vlaue/>", "<vlaue>"),
        ("<if>", "well-formed"),
    ],
)
def test_a_template_that_cannot_run_is_refused_at_deposit(press, body, words):
    line = press.send(with_template("10.5555/v", body)).only

    assert (line.code, words in line.message) == ("bad-value", True)
