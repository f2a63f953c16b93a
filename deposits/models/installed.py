"""What the operator installs or the agency makes once: official schemas, and its PGP key."""

from django.db import models


class OfficialSchema(models.Model):
    """One of Crossref's XSDs with all that it includes, as a zip, for every worker to compile."""

    namespace = models.TextField(primary_key=True)
    sha256 = models.CharField(max_length=64)
    archive = models.BinaryField()
    installed_at = models.DateTimeField(auto_now=True)

    def __str__(self) -> str:
        return self.namespace


class AgencyKey(models.Model):
    """The agency's secret PGP key, which decrypts batches. There is one row."""

    secret = models.TextField()
    created_at = models.DateTimeField(auto_now_add=True)

    def __str__(self) -> str:
        return "The agency's PGP key"
