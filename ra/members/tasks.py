"""The periodic task of this app."""

from django.core.management import call_command
from django.utils import timezone

from ra.celery import app
from ra.members.login_throttle import MEMORY
from ra.members.models import LoginFailure


@app.task
def tidy() -> None:
    """Delete expired sessions, and failed logins that are too old to count."""
    LoginFailure.objects.filter(last_at__lt=timezone.now() - MEMORY).delete()
    call_command("clearsessions")
