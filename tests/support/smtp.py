"""A real SMTP server on loopback."""

import email
import email.policy

from aiosmtpd.controller import Controller

from tests.support.logs import Log
from tests.support.sites import free_port


class MailServer:
    def __init__(self):
        self.port, self.messages, self.refusals = free_port(), [], {}
        # Replies to MAIL FROM and to DATA, each given once; and the SIZE that it announces.
        self.sender_replies, self.data_replies, self.size = [], [], 1 << 25
        self._controller, self._read, self._logs = None, 0, {}

    def start(self):
        self._controller = Controller(
            self, hostname="127.0.0.1", port=self.port, ready_timeout=30, data_size_limit=self.size
        )
        self._controller.start()

    def stop(self):
        if self._controller:
            self._controller.stop()
            self._controller = None

    def __enter__(self):
        self.start()
        return self

    def __exit__(self, kind, error, traceback):
        self.stop()

    @property
    def url(self):
        return f"smtp://127.0.0.1:{self.port}"

    def logs(self):
        """The last that was mailed for each submission."""
        for message in self.messages[self._read :]:
            self._read += 1
            # The answers to a query file have the same subject.
            if (
                "submission ID" in message["Subject"]
                and "<doi_batch_diagnostic" in message.get_content()
            ):
                log = Log(message.get_content().encode())
                self._logs[log.id] = log
        return self._logs

    async def handle_MAIL(self, server, session, envelope, address, options):  # noqa: N802
        if self.sender_replies:
            return self.sender_replies.pop()
        envelope.mail_from = address
        return "250 OK"

    async def handle_RCPT(self, server, session, envelope, address, options):  # noqa: N802
        if address not in self.refusals:
            envelope.rcpt_tos.append(address)
        return self.refusals.get(address, "250 OK")

    async def handle_DATA(self, server, session, envelope):  # noqa: N802
        if self.data_replies:
            return self.data_replies.pop()
        self.messages.append(
            email.message_from_bytes(envelope.content, policy=email.policy.default)
        )
        return "250 OK"
