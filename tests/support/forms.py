"""Fills in a work's form as a browser does, by pressing its buttons."""

from lxml import html

from schemas.names import to_path
from tests.support.pages import words


class WorkForm:
    """The page that a member has before it. Each press replaces it with the answer."""

    def __init__(self, member, response):
        self.browser, self.page = member.browser, response

    @classmethod
    def new(cls, member, **query):
        return cls(member, member.browser.get("/portal/new", query))

    @classmethod
    def of(cls, member, doi):
        return cls(member, member.browser.get(f"/portal/describe/{to_path(doi)}"))

    @property
    def form(self):
        return html.fromstring(self.page.text).xpath("//main//form[.//*[@name='action']]")[0]

    @property
    def inputs(self):
        return dict(self.form.form_values())

    @property
    def errors(self):
        """The message at each input that is marked as faulty."""
        form = self.form
        return {
            field.name: form.get_element_by_id(field.get("aria-describedby")).text
            for field in form.xpath(".//*[@aria-invalid]")
        }

    @property
    def words(self):
        return words(self.page, "//main")

    def press(self, action, typed=None, **more):
        """Type into inputs that the page has, and press one of its buttons."""
        form, typed = self.form, (typed or {}) | more
        sent = dict(form.form_values())
        assert action in form.xpath(".//button/@value"), self.words
        assert typed.keys() <= sent.keys(), typed.keys() - sent.keys()
        sent = {name: text.replace("\n", "\r\n") for name, text in (sent | typed).items()}
        self.page = self.browser.post(form.action, sent | {"action": action}, follow=True)
        assert self.page.status_code == 200
        return self

    def register(self, typed=None, **more):
        self.press("preview", typed, **more).press("confirm")
        assert "The DOI is registered" in self.words, self.words
        return self

    def save(self, typed=None, **more):
        self.press("save", typed, **more)
        assert "Your change is saved" in self.words, self.words
        return self
