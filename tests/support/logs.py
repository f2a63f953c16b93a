"""Reads a log as a client would. Every log that a test sees is held to our XSD."""

from dataclasses import dataclass

from lxml import etree

from schemas.kernel.validation import XSD_FOLDER

SCHEMA = etree.XMLSchema(file=str(XSD_FOLDER / "diagnostic.xsd"))


@dataclass
class Line:
    doi: str
    status: str
    code: str
    message: str
    line: int | None
    path: str | None
    warnings: list[str]


class Log:
    def __init__(self, content, http_status=None, location=None):
        self.http_status, self.location, self.content = http_status, location, content
        assert content.startswith(b"<?xml"), (http_status, content[:500])
        self.root = etree.fromstring(content)
        SCHEMA.assertValid(self.root)
        self.status = self.root.get("status")
        self.id = int(self.root.findtext("submission_id"))
        self.batch_id = self.root.findtext("batch_id")
        self.counts = tuple(int(count.text) for count in self.root.iterfind("batch_data/*"))
        self.records = [
            Line(
                doi=record.findtext("doi"),
                status=record.get("status"),
                code=record.get("code"),
                message=record.findtext("msg"),
                line=record.get("line") and int(record.get("line")),
                path=record.get("path"),
                warnings=record.get("warnings", "").split(),
            )
            for record in self.root.iterfind("record_diagnostic")
        ]

    @classmethod
    def of(cls, response):
        content = response.getvalue() if hasattr(response, "getvalue") else response.content
        return cls(content, response.status_code, response.headers.get("Location"))

    @property
    def codes(self):
        return [record.code for record in self.records]

    @property
    def only(self):
        assert len(self.records) == 1, self.records
        return self.records[0]
