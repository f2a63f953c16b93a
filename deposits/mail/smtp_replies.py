"""Reads a mail server's refusal: whose fault it is, and whether it will pass."""

import re
import smtplib
import ssl
from enum import Enum, auto

from ra.db.outages import is_outage


class Refusal(Enum):
    """Why a mail was not sent, which decides whether it is tried again."""

    # The server is away, or asks us to try later.
    PASSING = auto()
    # Our login, sender address or right to relay is wrong. Staff must mend it.
    MISCONFIGURED = auto()
    TOO_LARGE = auto()
    # This recipient or this message will never be taken.
    FINAL = auto()


_AUTHENTICATION_CODES = frozenset({454, 530, 534, 535, 538})
_TOO_LARGE_CODE = 552
_FIRST_PERMANENT_CODE = 500
# The subject and detail of an enhanced status code (RFC 3463), such as 1.1 in 5.1.1.
_STATUS = re.compile(r"\b[45]\.(\d{1,3}\.\d{1,3})\b")
_BAD_MAILBOX = frozenset({"1.1", "1.2", "1.3", "1.4", "1.6", "1.10", "2.1", "2.2"})
_BAD_SENDER = frozenset({"1.7", "1.8"})
_TOO_LARGE = frozenset({"2.3", "3.4"})
# Many servers give no enhanced code, or the same one for spam and for a wrong login.
_ABOUT_US = re.compile(
    r"relay(?! recipient)|rcpthosts|authenticat|starttls|sender|sendas|from address"
    r"|client host|not verified",
    re.IGNORECASE,
)


def classify(error: OSError) -> Refusal:
    """Return what an error of smtplib, its socket or the mail folder means for the mail."""
    if isinstance(error, smtplib.SMTPRecipientsRefused):
        code, reply = next(iter(error.recipients.values()))
        return _classify_reply(error, code, reply)
    if isinstance(error, smtplib.SMTPResponseException):
        return _classify_reply(error, error.smtp_code, error.smtp_error)
    if isinstance(error, smtplib.SMTPServerDisconnected | TimeoutError | ssl.SSLEOFError):
        return Refusal.PASSING
    return Refusal.PASSING if is_outage(error) else Refusal.MISCONFIGURED


def _classify_reply(error: OSError, code: int, reply: bytes | str) -> Refusal:
    text = reply.decode(errors="replace") if isinstance(reply, bytes) else reply
    # A reply often repeats the address, which may spell anything.
    text = " ".join(word for word in text.split() if "@" not in word)
    found = _STATUS.search(text)
    status = found[1] if found else ""
    about_recipient = isinstance(error, smtplib.SMTPRecipientsRefused)
    if code in _AUTHENTICATION_CODES or status in _BAD_SENDER:
        return Refusal.MISCONFIGURED
    if code < _FIRST_PERMANENT_CODE:
        return Refusal.PASSING
    if status in _BAD_MAILBOX:
        return Refusal.FINAL
    if status in _TOO_LARGE or (code == _TOO_LARGE_CODE and not about_recipient):
        return Refusal.TOO_LARGE
    if _ABOUT_US.search(text):
        return Refusal.MISCONFIGURED
    if about_recipient:
        # Subject 7 is the server's policy, which has not seen the message yet: it objects to us.
        return Refusal.MISCONFIGURED if status.startswith("7.") else Refusal.FINAL
    return Refusal.FINAL if isinstance(error, smtplib.SMTPDataError) else Refusal.MISCONFIGURED
