"""Fills a site with every kind of stored thing, through its routes, pages and commands.

SQL only looks up the numbers that addresses and forms need, and tells when work has ended.
"""

import base64
import threading
from dataclasses import dataclass
from http.server import BaseHTTPRequestHandler, HTTPServer

import pysequoia
from django_otp.oath import totp

from tests.compatibility import files
from tests.compatibility.browser import Browser
from tests.support.batches import batch, collection, record, resources
from tests.support.clients import PASSWORD
from tests.support.logs import Log
from tests.support.pages import fields, words
from tests.support.sites import eventually

# Small limits, so that small files take several chunks or are queued.
SETTINGS = {"RA_CHUNK_RECORDS": "20", "RA_MAX_QUERY_LINES": "20"}
REFUSED_ADDRESS = "gone@press.example.org"

PIPED = """|Science|Frank|169||635|1970||hit|
|J. Tidal Res.|van der Müller|12||101|2020||abbreviated|
|Science|Frank|170||999|1970||miss|
The Structure of Ordinary Water|Frank||title|
10.5555/book.last
|J Examples|Okafor|1||5|2020||twins|
10.4444/mirrored
""".encode()
REFERENCES = b"""Frank HS (1970) The structure of ordinary water. Science 169:635-641
Nobody N (2001) No such work. Nowhere 1:1
"""
_XML_QUERIES = b"""<query_batch xmlns="http://www.crossref.org/qschema/2.0" version="2.0">
<head><email_address>me@example.org</email_address><doi_batch_id>q-1</doi_batch_id></head><body>
<query key="a"><doi>10.5555/Water.1970</doi></query></body></query_batch>"""

FORM = {
    "doi": "10.5555/form",
    "url": "https://press.example.org/form",
    "type": "JournalArticle",
    "title": "Tides & <times>",
    "subtitle": "A study",
    "authors": "Okafor, Ada https://orcid.org/0000-0002-1825-0097\nLi, Wei",
    "date": "2024-02",
    "container": "Journal of Tides",
    "issn": "0036-8075",
    "volume": "4",
    "issue": "2",
    "pages": "10-19",
    "article_number": "e17",
    "abstract": "Where x < y.",
    "licence": "https://creativecommons.org/licenses/by/4.0/",
    "references": "Frank H (1970) The structure of ordinary water. Science 169:635\nAnother",
}

_BUSY = """
    SELECT 1 FROM deposits_batch WHERE state IN ('queued', 'in_process')
    UNION ALL SELECT 1 FROM deposits_mail WHERE state = 'waiting'
    UNION ALL SELECT 1 FROM metadata_backlog
    UNION ALL SELECT 1 FROM metadata_citation WHERE due
"""


@dataclass
class Credentials:
    """What people hold from before an upgrade. Every password is PASSWORD."""

    # API keys by login, and the keys of `press` that are limited to 10.7777 and revoked.
    keys: dict[str, str]
    limited_key: str
    revoked_key: str
    # The cookies of signed-in browsers, by login.
    cookies: dict[str, dict[str, str]]
    totp_secret: bytes

    def of(self, login):
        return login, self.keys[login]


class Agency:
    """`press` has most DOIs, and `rival` signs its batches. See `unfinished` for the other two."""

    def __init__(self, site, source):
        self.site = site
        self.own_files, self.real_files = files.ours(source), files.real()
        # The log of each file that `press` deposited, by the file's name.
        self.logs = {}

    def fill(self):
        self._add_accounts()
        self._add_keys()
        self._configure()
        self._mirror()
        for name, content in (self.own_files | self.real_files).items():
            self.logs[name] = self.deposit(content, name=name)
        self._deposit_in_other_ways()
        self._use_portal()
        self._write_handles()
        self._use_admin()
        self._queue_queries()
        self._visit()
        self.await_idle()

    def deposit(self, content, login="press", name="batch.xml", wait=60, **parameters):
        response = self.site.post(
            "/deposits",
            auth=self.credentials.of(login),
            files={"file": (name, content)},
            params={"wait": wait, **parameters},
        )
        assert not (wait and response.status_code == 202), f"{name} was not finished in time"
        return Log.of(response)

    def await_idle(self):
        eventually(lambda: not self.site.sql(_BUSY), 180, pause=0.5)

    def id_of(self, table, column, value):
        [(number,)] = self.site.sql(f"SELECT id FROM {table} WHERE {column} = %s", [value])
        return number

    def member(self, login):
        return self.id_of("members_member", "name", login.title())

    def _prefix(self, prefix):
        return self.id_of("members_prefix", "prefix", prefix)

    def _add_accounts(self):
        site = self.site
        site.add_staff()
        prefixes = {"10.5555", "10.7777"} | files.prefixes_in(self.real_files.values())
        site.add_member("press", *sorted(prefixes))
        site.add_member("rival", "10.6666")
        site.add_member("late", "10.8001")
        site.add_member("leaver", "10.8002")
        self.admin = Browser.signed_in(site, "admin", "/admin/login/")
        self.press = Browser.signed_in(site, "press")
        self.rival = Browser.signed_in(site, "rival")
        self.late = Browser.signed_in(site, "late")

        accounts = "/admin/members/account"
        self.admin.post(
            f"{accounts}/add/", username="manager", password1=PASSWORD, password2=PASSWORD
        )
        self.admin.post(
            f"{accounts}/{self.id_of('members_account', 'username', 'manager')}/change/",
            username="manager",
            is_active="on",
            is_staff="on",
            groups=self.id_of("auth_group", "name", "Managers"),
        )
        self.manager = Browser.signed_in(site, "manager", "/admin/login/")

    def _add_keys(self):
        def secret(page):
            return words(page, "//*[@id='secret']")

        browsers = {"press": self.press, "rival": self.rival, "late": self.late}
        keys = {
            login: secret(browser.submit("/portal/keys", label=f"Site of {login}"))
            for login, browser in browsers.items()
        }
        limited = self.press.submit("/portal/keys", label="Limited", prefix=self._prefix("10.7777"))
        revoked = self.press.submit("/portal/keys", label="Lost")
        self.press.post(f"/portal/keys/{self.id_of('members_apikey', 'label', 'Lost')}/revoke")

        totp_secret = base64.b32decode(secret(self.manager.get("/admin/second-factor/")))
        self.manager.post("/admin/second-factor/", code=totp(totp_secret))

        browsers |= {"admin": self.admin, "manager": self.manager}
        cookies = {login: browser.cookies for login, browser in browsers.items()}
        self.credentials = Credentials(keys, secret(limited), secret(revoked), cookies, totp_secret)

    def _configure(self):
        def add(model, **values):
            self.admin.post(f"/admin/{model}/add/", **values)

        add("handles/valuetype", name="SHELF", description="Where a copy stands.")
        add(
            "metadata/addedterm",
            value_list="creationType",
            name="Podcast",
            definition="A talk in episodes.",
            parent="Article",
            mappings="schema:PodcastEpisode",
        )
        instance = {
            "instances-TOTAL_FORMS": 1,
            "instances-INITIAL_FORMS": 0,
            "instances-0-provider": "Clearing House",
            "instances-0-url_template": "https://clearing.example.org/?doi={doi}",
        }
        add("handles/service", name="Rights", description="Ask to reuse.", **instance)
        add("handles/profile", name="Licensable", description="May be licensed.", services=1)
        add(
            "handles/profile",
            name="Films",
            description="For one member.",
            parents=2,
            restricted="on",
            members=self.member("press"),
            required_elements="creationDate",
        )
        add(
            "handles/prefixrecord",
            prefix=self._prefix("10.7777"),
            allows_zero="on",
            profiles=2,
            locations='<locations><location href_template="https://fr.example.org/{hdl:path}" '
            'country="fr" weight="0"/></locations>',
            namespace='<namespace><template delimiter="@"><value type="URL">'
            "https://parts.example.org/${extension}</value></template></namespace>",
        )
        add("members/prefixblock", first=8100, last=8109)
        self.admin.post(
            f"/admin/members/prefix/{self._prefix('10.5555')}/change/", guests=self.member("rival")
        )

        schemas = self.site.scratch / "schemas"
        schemas.mkdir()
        (schemas / f"crossref{files.SCHEMA_VERSION}.xsd").write_text(files.SCHEMA)
        self.site.ra("install_schemas", schemas)

    def _mirror(self):
        """Harvest another agency, played by this one's own feed with the names changed."""
        site = self.site
        self.deposit(batch(record("10.7777/seed", title="Homegrown", journal="Homegrown Notes")))
        changes = {"10.7777/seed": "10.4444/mirrored", "10.5555/": "10.4444/", "Homegrown": "Far"}

        class Feed(BaseHTTPRequestHandler):
            def do_GET(self):
                text = site.get(self.path).text
                for ours, theirs in changes.items():
                    text = text.replace(ours, theirs)
                self.send_response(200)
                self.end_headers()
                self.wfile.write(text.encode())

        with HTTPServer(("127.0.0.1", 0), Feed) as server:
            threading.Thread(target=server.serve_forever).start()
            try:
                site.ra("harvest", f"http://127.0.0.1:{server.server_port}/oai")
            finally:
                server.shutdown()

    def _deposit_in_other_ways(self):
        self.deposit(batch(files.plain("only-checked")), dry_run=1)
        self.archive = files.zipped({f"{n}.xml": batch(files.plain(f"zipped.{n}")) for n in "ab"})
        response = self.site.post(
            "/deposits?wait=60",
            files={"file": ("both.zip", self.archive)},
            auth=self.credentials.of("press"),
        )
        assert response.status_code == 200, response.text
        self._upload_as_to_crossref("doMDUpload", batch(files.plain("servlet")))

        guest_url = collection(library="https://rival.example.org/amended")
        guest_file = resources(("doi_resources", "10.5555/amended", guest_url))
        assert self.deposit(guest_file, "rival").codes == ["updated"]

        key = pysequoia.Tsk.generate("Rival", profile=pysequoia.Profile.RFC4880)
        self.rival.submit(
            "/portal/settings", pgp_key=str(key.extract_certificate()), requires_signature="on"
        )
        agency_key = pysequoia.Cert.from_bytes(self.site.get("/pgp-key.asc").content)
        content = batch(record("10.6666/signed"))
        self.signed_file = pysequoia.encrypt(content, [agency_key], signer=key.signer())
        assert self.deposit(content, "rival").codes == ["missing-signature"]
        assert self.deposit(self.signed_file, "rival").codes == ["added"]

    def _upload_as_to_crossref(self, operation, content):
        login, key = self.credentials.of("press")
        form = {"login_id": login, "login_passwd": key, "operation": operation}
        upload = {"fname": (f"{operation}.txt", content)}
        response = self.site.post("/servlet/deposit", form, auth=None, files=upload)
        assert "SUCCESS" in response.text, response.text

    def _use_portal(self):
        press = self.press
        press.submit("/portal/register", **FORM)
        press.submit("/portal/edit/10.5555/edited", title="Edited by hand", volume="9")
        press.submit("/portal/edit/10.5555/jtr.2020.170", issue="3a")
        restoring = fields(press.get("/portal/versions/1/10.5555/restored"))
        press.post("/portal/restore/1/10.5555/restored", **restoring)
        press.submit("/portal/withdraw/10.5555/withdrawn", reason="Published twice.")
        press.submit("/portal/withdraw/10.5555/reinstated", reason="A mistake.")
        press.post("/portal/reinstate/10.5555/reinstated")
        press.confirm("/portal/moves", old="old.example.org", new="wrong.example.org")
        press.post("/portal/moves/1/undo")
        press.confirm("/portal/moves", old="old.example.org", new="right.example.org")
        press.submit("/portal/colleagues", email="new@press.example.org", login="colleague")
        press.post("/portal/prefixes", reason="A second journal")
        self.rival.post("/portal/prefixes", reason="A book series")

    def _write_handles(self):
        def put(path, *values):
            listed = [{"index": i, "type": kind, "data": data} for i, kind, data in values]
            response = self.site.http.put(
                f"{self.site.url}/api/handles/{path}",
                json={"values": listed},
                auth=self.credentials.of("press"),
            )
            assert response.ok, response.text

        admin = {"handle": "0.NA/10.7777", "index": 200, "permissions": "011111110011"}
        put(
            "10.7777/bare",
            (1, "URL", "https://press.example.org/bare"),
            (2, "DESC", {"format": "base64", "value": "/wD+"}),
            (100, "HS_ADMIN", {"format": "admin", "value": admin}),
            (300, "HS_SECKEY", "never shown"),
        )
        put("10.5555/written?index=150", (150, "EMAIL", "written@press.example.org"))

    def _use_admin(self):
        admin = self.admin
        aliased = self.id_of("handles_handle", "name", "10.5555/aliased")
        admin.post(f"/admin/handles/handle/{aliased}/alias/", target="10.5555/Water.1970")
        # The conflict of the third pair stays open.
        for doi, tool in (("10.5555/twin.1", "keep-earlier"), ("10.5555/twin.3", "keep-both")):
            handle = self.id_of("handles_handle", "name", doi)
            conflict = self.id_of("metadata_conflict", "handle_id", handle)
            admin.post(f"/admin/metadata/conflict/{conflict}/{tool}/")

        self.deposit(batch(files.plain("transferred"), files.plain("lowered", timestamp=10**20)))
        admin.confirm(
            "/admin/transfer/", dois="10.5555/transferred", recipient=self.member("rival")
        )
        admin.confirm("/admin/timestamps/", dois="10.5555/lowered", timestamp="50")
        admin.post("/admin/members/prefixrequest/1/approve/")
        admin.post("/admin/members/member/add/", name="Lapsed", email="a@lapsed.example.org")
        admin.post(f"/admin/members/member/{self.member('lapsed')}/suspend/")

    def _queue_queries(self):
        for path, lines in (("/queries", PIPED), ("/references", REFERENCES)):
            response = self.site.post(path, lines * 11, auth=self.credentials.of("press"))
            assert response.status_code == 202, response.text
        self._upload_as_to_crossref("doQueryUpload", PIPED)
        self._upload_as_to_crossref("doQueryUpload", _XML_QUERIES)

    def _visit(self):
        """Leave counts of resolutions, of a name that was not found, and of a wrong password."""
        self.site.get("/10.5555/Water.1970")
        self.site.get("/10.5555/never-registered")
        assert self.site.get("/deposits/1", auth=("nobody", "wrong")).status_code == 401
        eventually(lambda: self.site.sql("SELECT 1 FROM handles_failedname"))
