"""The tables of deposits: batches as they were received, their outcomes, and the mail about them."""

from deposits.models.batches import AnswerPiece, Batch, Piece
from deposits.models.billing import BillingContact, PriceList, TypePrice
from deposits.models.bulk_changes import Transfer, UrlMove
from deposits.models.installed import AgencyKey, OfficialSchema
from deposits.models.link_checks import LinkCheck, LinkHost, LinkReport, LinkScan, RobotsFile
from deposits.models.mail import DivertedInvitation, Mail, MailRecipient, SummaryChoice
from deposits.models.outcomes import CROSSREF_WORDING, Diagnostic, Failure, RowReport

__all__ = [
    "CROSSREF_WORDING",
    "AgencyKey",
    "AnswerPiece",
    "Batch",
    "BillingContact",
    "Diagnostic",
    "DivertedInvitation",
    "Failure",
    "LinkCheck",
    "LinkHost",
    "LinkReport",
    "LinkScan",
    "Mail",
    "MailRecipient",
    "OfficialSchema",
    "Piece",
    "PriceList",
    "RobotsFile",
    "RowReport",
    "SummaryChoice",
    "Transfer",
    "TypePrice",
    "UrlMove",
]
