"""`ra install_schemas`, with a small schema of our own in Crossref's place."""

import io
import shutil

import pytest
from django.core.management import CommandError, call_command

from tests.support.batches import article, crossref, journal

MAIN = """<xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema" elementFormDefault="qualified"
    targetNamespace="http://www.crossref.org/schema/5.3.1">
  <xs:import namespace="urn:other" schemaLocation="http://schemas.invalid/modules/other.xsd"/>
  <xs:element name="doi_batch"><xs:complexType>
    <xs:sequence><xs:any processContents="lax" maxOccurs="unbounded"/></xs:sequence>
    <xs:anyAttribute processContents="skip"/>
  </xs:complexType></xs:element>
  <xs:element name="surname"><xs:simpleType><xs:restriction base="xs:string">
    <xs:maxLength value="%d"/>
  </xs:restriction></xs:simpleType></xs:element>
</xs:schema>"""
OTHER = '<xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema" targetNamespace="urn:other"/>'
DEPOSIT = crossref(journal(article("10.5555/a")))


def bundle(folder, longest_surname):
    (folder / "schemas" / "modules").mkdir(parents=True, exist_ok=True)
    (folder / "schemas" / "crossref5.3.1.xsd").write_text(MAIN % longest_surname)
    (folder / "schemas" / "modules" / "other.xsd").write_text(OTHER)
    return folder


def install(path):
    call_command("install_schemas", path, stdout=io.StringIO(), stderr=io.StringIO())


def test_the_next_batch_is_held_to_what_was_last_installed(press, tmp_path):
    install(bundle(tmp_path / "a", 3))
    log = press.deposit(DEPOSIT)
    assert (log.http_status, log.root.get("validation")) == (422, "crossref-xsd")
    assert '<surname> is "Okafor"; shorten it to 3 characters' in log.only.message

    install(shutil.make_archive(tmp_path / "bundle", "zip", bundle(tmp_path / "b", 30)))
    log = press.deposit(DEPOSIT)
    assert (log.codes, log.root.get("validation")) == (["added"], "crossref-xsd")


def test_a_version_with_no_schema_keeps_our_own_checks(press, tmp_path):
    install(bundle(tmp_path, 3))
    log = press.deposit(DEPOSIT.replace(b"5.3.1", b"4.4.2"))

    assert (log.codes, log.root.get("validation")) == (["added"], "built-in-checks")


def test_an_unusable_bundle_installs_nothing(press, tmp_path):
    (bundle(tmp_path, 3) / "schemas" / "modules" / "other.xsd").unlink()
    for path, words in [
        (tmp_path, "no usable Crossref schema"),
        (tmp_path / "missing", "cannot be read"),
        (tmp_path / "schemas" / "crossref5.3.1.xsd", "neither a folder nor a zip"),
    ]:
        with pytest.raises(CommandError, match=words):
            install(path)

    assert press.deposit(DEPOSIT).codes == ["added"]
