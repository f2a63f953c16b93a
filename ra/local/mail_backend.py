"""The default mail back end: one .eml file per message in the data folder."""

import os
import uuid
from collections.abc import Sequence

from django.conf import settings
from django.core.mail import EmailMessage
from django.core.mail.backends.base import BaseEmailBackend
from django.utils import timezone


class FolderBackend(BaseEmailBackend):
    """Writes each message to the data folder's `mail/`, and sends nothing."""

    def send_messages(self, email_messages: Sequence[EmailMessage]) -> int:
        for message in email_messages:
            name = f"{timezone.now():%Y%m%d-%H%M%S-%f}-{uuid.uuid4().hex[:8]}"
            # Written beside the folder, so that whoever watches it never sees half a message.
            draft = settings.RA_FOLDER.private("drafts") / name
            with draft.open("wb") as file:
                file.write(message.message().as_bytes())
                file.flush()
                os.fsync(file.fileno())
            draft.rename(settings.RA_FOLDER.private("mail") / f"{name}.eml")
        return len(email_messages)
