"""Applications for membership, which anyone may send."""

from django.db import models


class Application(models.Model):
    """An organisation's request to become a member, and staff's answer. Nothing in it is verified."""

    class State(models.TextChoices):
        OPEN = "open"
        APPROVED = "approved"
        DECLINED = "declined"

    name = models.CharField("organisation", max_length=255)
    website = models.CharField(max_length=255, blank=True)
    contact = models.CharField("contact person", max_length=150)
    email = models.EmailField("mail address")
    plans = models.TextField("what they will register", blank=True)
    # A keyed digest of the sender's network, for the limit on applications from one place.
    sender = models.CharField(max_length=64, editable=False)
    created_at = models.DateTimeField("received", auto_now_add=True, db_index=True)
    state = models.TextField(choices=State, default=State.OPEN)
    member = models.ForeignKey(
        "members.Member", models.PROTECT, null=True, blank=True, related_name="+"
    )
    answer = models.TextField(blank=True)

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return f"Application from {self.name}"
