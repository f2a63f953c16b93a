"""The data that the upgrade tests start from is the release's own, and holds everything."""

import json
import zipfile

import pytest

from tests.compatibility.answers import TOPICS

pytestmark = pytest.mark.compatibility

EMPTY_TABLES = {
    "members_account_user_permissions": "The admin gives permissions only through groups.",
}
# Our files that have no `unchanged` record when the release itself is sent them again.
NOT_UNCHANGED = {
    "refused.xml": "It is not well-formed.",
    "first-version.xml": "A later version has replaced it.",
}


def test_the_release_ran_its_own_code(release, legacy):
    assert legacy.python_paths == {None}
    assert len(legacy.imported_from) == 4
    for module in legacy.imported_from:
        assert module.is_relative_to(release.python.parents[1])
        package = module.parent
        for file in package.rglob("*.py"):
            released = release.source / file.relative_to(package.parent)
            assert file.read_bytes() == released.read_bytes()


def test_the_backup_has_the_format_of_its_release(release, legacy):
    with zipfile.ZipFile(legacy.backup) as archive:
        assert json.loads(archive.read("manifest.json"))["format"] == release.backup_format


def test_no_table_is_empty(legacy):
    assert legacy.empty_tables == EMPTY_TABLES.keys()


def test_our_files_can_be_sent_again(legacy):
    unchanged = {name for name, codes in legacy.repeated_codes.items() if "unchanged" in codes}

    assert legacy.own_file_names - unchanged == NOT_UNCHANGED.keys()


@pytest.mark.parametrize("topic", TOPICS)
def test_the_recorded_answers_are_not_refusals(legacy, topic):
    statuses = [
        answer["status"] for asked, answer in legacy.answers.items() if asked.topic == topic
    ]

    assert set(statuses) <= {200, 204, 301, 302, 307, 404}
    assert statuses.count(404) < len(statuses) / 20


@pytest.mark.parametrize(
    ("path", "status", "location"),
    [
        ("/10.5555/aliased", 301, "http://ra.test/10.5555/Water.1970"),
        ("/10.5555/twin.1", 301, "http://ra.test/10.5555/twin.0"),
        ("/10.5555/withdrawn", 302, "http://ra.test/metadata/10.5555/withdrawn"),
        ("/10.5555/reinstated", 302, "https://press.example.org/reinstated"),
        ("/10.5555/moved", 302, "https://right.example.org/moved"),
        ("/10.5555/listed", 302, "https://new.example.org/listed"),
        ("/10.5555/form", 302, "https://press.example.org/form"),
        ("/10.5555/amended", 200, ""),
        ("/10.5555/clip?country=gb", 302, "https://uk.example.org/clip"),
        ("/10.5555/clip@7", 302, "https://press.example.org/clip?part=7"),
        ("/10.5555/podcast", 302, "https://press.example.org/podcast"),
        ("/10.7777/bare", 302, "https://press.example.org/bare"),
        ("/10.7777/seed@7", 302, "https://parts.example.org/7"),
        ("/api/records/10.4444/mirrored", 200, ""),
    ],
)
def test_each_way_of_changing_a_doi_took_effect(legacy, path, status, location):
    [answer] = [answer for asked, answer in legacy.answers.items() if asked.path == path]

    assert (answer["status"], answer["location"]) == (status, location)
