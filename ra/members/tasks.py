"""Periodic tidying."""

from django.core.management import call_command
from django.utils import timezone

from ra.celery import app
from ra.members.models import LoginFailure
from ra.members.slowing import MEMORY


@app.task
def tidy() -> None:
    LoginFailure.objects.filter(last_at__lt=timezone.now() - MEMORY).delete()
    call_command("clearsessions")
