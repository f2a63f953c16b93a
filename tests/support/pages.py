"""Reads pages as a person would."""

import csv
import io
import re

from django.core import mail
from django.core.files.uploadedfile import SimpleUploadedFile
from lxml import html


def words(response, selector="//body"):
    """The text of the page, or of some of its elements, with single spaces."""
    found = html.fromstring(response.content).xpath(selector)
    return " ".join(" ".join(element.text_content() for element in found).split())


def fields(response, selector="//main//form"):
    """What the page's form would submit untouched."""
    return dict(html.fromstring(response.content).xpath(selector)[-1].form_values())


def submit(client, path, **changes):
    """Open a page, change some fields of its last form, and send it."""
    return client.post(path, fields(client.get(path)) | changes, follow=True)


def file(content, name="batch.xml"):
    return SimpleUploadedFile(name, content)


def rows(response):
    return list(csv.reader(io.StringIO(response.getvalue().decode("utf-8-sig"), newline="")))


def mailed_link():
    return re.search(r"http://ra\.test(/\S+)", mail.outbox[-1].body)[1]


def confirm(client, path, data, **changes):
    """Ask for the preview, and press its button; perhaps after changing a field."""
    pressed = html.fromstring(client.post(path, data).content).xpath("//*[@name='confirm']/@value")
    return client.post(path, {**data, "confirm": pressed, **changes}, follow=True)
