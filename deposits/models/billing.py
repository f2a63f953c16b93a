"""The agency's prices, and whom each member's statements are addressed to."""

from django.core.validators import MinValueValidator, RegexValidator
from django.db import models
from django.utils import timezone

from ra.members.models import Member


class Prices(models.Model):
    """What one new DOI costs."""

    current = models.DecimalField(
        "price for a current year",
        max_digits=12,
        decimal_places=4,
        validators=[MinValueValidator(0)],
    )
    back = models.DecimalField(
        "price for a back year", max_digits=12, decimal_places=4, validators=[MinValueValidator(0)]
    )

    class Meta:
        abstract = True


class PriceList(Prices):
    """The prices from one day until the next list starts. Its own are for types that it does not name."""

    starts_on = models.DateField(
        unique=True,
        help_text="Once this day is over, the list cannot be changed. Add a new one to change prices.",
    )
    currency = models.CharField(
        max_length=3,
        validators=[RegexValidator(r"\A[A-Z]{3}\Z", "Write three capitals, such as EUR.")],
    )

    class Meta:
        ordering = ["-starts_on"]

    def __str__(self) -> str:
        return f"Prices from {self.starts_on}"

    @property
    def is_fixed(self) -> bool:
        """Whether it has priced a day that is over, so that a change would alter past statements."""
        return self.starts_on < timezone.localdate()


class TypePrice(Prices):
    """The prices of one type of work in a list."""

    price_list = models.ForeignKey(PriceList, models.CASCADE, related_name="types", db_index=False)
    type = models.TextField()

    class Meta:
        verbose_name = "price for one type"
        verbose_name_plural = "prices for particular types"
        constraints = [models.UniqueConstraint(fields=["price_list", "type"], name="type_price")]

    def __str__(self) -> str:
        return self.type


class BillingContact(models.Model):
    """Whom a member's statements are addressed to."""

    member = models.OneToOneField(Member, models.CASCADE, related_name="billing_contact")
    name = models.CharField(max_length=255, help_text="A person or a department.")
    email = models.EmailField("mail address")
    address = models.TextField("postal address", max_length=1_000, blank=True)
    tax_number = models.CharField(max_length=100, blank=True, help_text="Such as a VAT number.")
    reference = models.CharField(
        max_length=100, blank=True, help_text="Such as a purchase order, to be shown on statements."
    )

    def __str__(self) -> str:
        return f"Billing contact of {self.member}"
