"""What link checks have found, and what they keep so as to be polite. See `deposits.link_checks`."""

from django.db import models
from django.db.models import F, Q
from django.utils import timezone

from ra.handles.models import Handle
from ra.members.models import Member


def has_landing_page(path: str = "") -> Q:
    """Return the condition that a DOI, at this path of a query, is neither withdrawn nor an alias."""
    is_alias = Q(**{f"{path}plain": False, f"{path}values__regex": '"type":"HS_ALIAS"'})
    return Q(**{f"{path}withdrawal": ""}) & ~is_alias


class LinkCheckQuerySet(models.QuerySet["LinkCheck"]):
    def current(self) -> "LinkCheckQuerySet":
        """Return the checks of the URLs to which their DOIs resolve now."""
        return self.filter(has_landing_page("handle__"), url=F("handle__url"))


class LinkCheck(models.Model):
    """The state of one DOI's landing page."""

    class State(models.TextChoices):
        BROKEN = "broken", "Broken"
        # It has failed, but on too few days to be reported.
        FAILING = "failing", "Being retried"
        UNKNOWN = "unknown", "Unknown"
        WORKING = "working", "Working"
        WAITING = "waiting", "Not yet checked"

    handle = models.OneToOneField(
        Handle, models.DO_NOTHING, primary_key=True, related_name="+", db_constraint=False
    )
    url = models.TextField()
    state = models.TextField(choices=State, default=State.WAITING)
    reason = models.TextField(blank=True)
    checked_at = models.DateTimeField(null=True)
    failing_since = models.DateTimeField(null=True)
    failed_days = models.PositiveIntegerField(default=0)
    due_at = models.DateTimeField(default=timezone.now)
    # The host whose turn its next request waits for.
    host = models.TextField()
    # Where redirects have led the visit that is under way.
    next_url = models.TextField(blank=True)
    redirects = models.PositiveSmallIntegerField(default=0)

    objects = LinkCheckQuerySet.as_manager()

    class Meta:
        indexes = [
            models.Index(fields=["host", "due_at"], name="link_check_due"),
            models.Index(fields=["handle"], condition=Q(state="broken"), name="link_check_broken"),
        ]

    def __str__(self) -> str:
        return self.url


class LinkHost(models.Model):
    """A host that links lead to, and when it may next be asked."""

    name = models.TextField(primary_key=True)
    free_at = models.DateTimeField(default=timezone.now, db_index=True)

    def __str__(self) -> str:
        return self.name


class RobotsFile(models.Model):
    """The robots.txt of one scheme, host and port."""

    origin = models.TextField(primary_key=True)
    text = models.TextField(blank=True)
    expires_at = models.DateTimeField(null=True)
    # The verdict on the site's pages, if the file could not be had.
    result = models.TextField(blank=True)
    reason = models.TextField(blank=True)
    # Where redirects have led, while it is being fetched.
    next_url = models.TextField(blank=True)
    redirects = models.PositiveSmallIntegerField(default=0)

    def __str__(self) -> str:
        return f"{self.origin}/robots.txt"


class LinkScan(models.Model):
    """The one row that says how far the search for new and changed URLs has got."""

    after = models.BigIntegerField(default=0)
    due_at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return f"After DOI {self.after}"


class LinkReport(models.Model):
    """When a member was last mailed about its broken links."""

    member = models.OneToOneField(Member, models.CASCADE, primary_key=True, related_name="+")
    sent_at = models.DateTimeField()

    def __str__(self) -> str:
        return f"Report to {self.member}"
