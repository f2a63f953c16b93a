"""The manual's links and paths lead somewhere, and its lists agree with the code."""

import re

import pytest
from django.core.management import get_commands

from metadata.formats.registry import FORMATS
from tests.conformance.test_whole_records import DROPPED
from tests.docs.pages import FENCED_BLOCK, PAGES, ROOT, section_of, text_of

PACKAGES = ("schemas", "ra", "metadata", "deposits")

for_each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def prose_of(page):
    return FENCED_BLOCK.sub("", text_of(page))


def anchors_of(page):
    headings = re.findall(r"^#+ (.+)$", prose_of(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def quoted_in(text):
    return set(re.findall(r"`([^`\n]+)`", text))


def found_in_source(pattern, *folders):
    files = (file for folder in folders for file in (ROOT / folder).rglob("*.py"))
    found = {match for file in files for match in re.findall(pattern, text_of(file))}
    assert found
    return found


@for_each_page
def test_each_link_leads_to_a_file_and_a_heading(page):
    for link in re.findall(r"\]\((?!https?:)([^)]+)\)", prose_of(page)):
        path, _, anchor = link.partition("#")
        target = page.parent / path if path else page
        assert target.exists(), link
        assert not anchor or anchor in anchors_of(target), link


@for_each_page
def test_each_source_file_that_is_named_exists(page):
    named = re.findall(rf"`((?:{'|'.join(PACKAGES)}|tests)/[\w/]+\.\w+)`", prose_of(page))
    to_be_written = {"metadata/formats/markdown.py"}
    assert {path for path in named if not (ROOT / path).exists()} <= to_be_written


def test_the_readme_lists_every_page():
    listed = set(re.findall(r"\]\(([^)]+)\)", section_of("README.md", "The manual")))
    assert listed == {page.relative_to(ROOT).as_posix() for page in PAGES} - {"README.md"}


def test_every_setting_is_documented():
    set_by_the_site_itself = {"RA_PROCESS"}
    read = found_in_source(r'\(\s*"(RA_[A-Z_]+)"', "ra") - set_by_the_site_itself
    assert read == set(re.findall(r"`(RA_[A-Z_]+)`", prose_of("docs/settings.md")))


def test_every_command_is_documented():
    ours = {name for name, app in get_commands().items() if app.partition(".")[0] in PACKAGES}
    assert ours
    assert ours <= set(re.findall(r"`ra (\w+)", section_of("docs/operating.md", "Commands")))


def test_every_output_format_is_documented():
    table = quoted_in(section_of("docs/metadata.md", "One DOI"))
    assert {offered.name for offered in FORMATS} <= table


def test_every_code_of_a_fault_or_a_warning_is_documented():
    pattern = r'\b(?:Fault|RuleError|fault|fail|warn)\(\s*"([a-z-]+)",'
    codes = found_in_source(pattern, "schemas", "metadata/writer", "deposits/intake")
    only_in_the_portals_form = {"taken", "overtaken"}
    assert codes - quoted_in(prose_of("docs/depositing.md")) == only_in_the_portals_form


def test_what_is_dropped_on_purpose_is_listed():
    listed = quoted_in(section_of("docs/depositing.md", "What is not kept"))
    assert {name.removeprefix("@") for name in DROPPED} <= listed
