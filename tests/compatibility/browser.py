"""Uses the portal and the admin of a running site, as a person would."""

from urllib.parse import urljoin

import requests
from lxml import html

from tests.support.clients import PASSWORD
from tests.support.pages import fields, words

_PROBLEMS = "//*[contains(@class, 'errorlist') or @class='error']"


class Browser:
    def __init__(self, site, cookies=None):
        self.site, self.http = site, requests.Session()
        self.http.trust_env = False
        self.http.cookies.update(cookies or {})

    @classmethod
    def signed_in(cls, site, login, door="/portal/sign-in"):
        browser = cls(site)
        browser.get(door)
        page = browser.post(door, username=login, password=PASSWORD, next="/health")
        assert "sessionid" in browser.cookies, words(page)
        return browser

    @property
    def cookies(self):
        return self.http.cookies.get_dict()

    def get(self, path):
        """Return the page. A redirect, as to the sign-in page, is a failure."""
        page = self.http.get(self.site.url + path, allow_redirects=False, timeout=120)
        assert page.status_code == 200, (path, page.status_code, page.headers.get("Location"))
        return page

    def pages(self, path):
        """Yield the page, and each further page of its list."""
        while True:
            page = self.get(path)
            yield page
            following = html.fromstring(page.content).xpath("//a[contains(@href, 'cursor=')]/@href")
            if not following:
                return
            path = urljoin(path, following[-1])

    def post(self, path, **values):
        """Send a form, and return the page that follows. It must show no error."""
        values["csrfmiddlewaretoken"] = self.cookies["csrftoken"]
        page = self.http.post(self.site.url + path, values, timeout=120)
        assert page.ok, (path, page.status_code, page.text[:2_000])
        assert not words(page, _PROBLEMS), (path, words(page, _PROBLEMS))
        return page

    def submit(self, path, **changes):
        """Open a page, change some fields of its last form, and send it."""
        return self.post(path, **fields(self.get(path)) | changes)

    def confirm(self, path, **values):
        """Ask for the preview, and press its button."""
        preview = html.fromstring(self.post(path, **values).content)
        [button] = preview.xpath("//*[@name='confirm']/@value")
        return self.post(path, **values, confirm=button)
