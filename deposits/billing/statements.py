"""Prices each member's new DOIs by the list that held on the day of their registration.

Nothing is stored. Tallies are only ever added and a list is fixed once it has priced a day, so a
past period always gives the same statement.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date, timedelta
from decimal import ROUND_HALF_UP, Decimal

from deposits.models import BillingContact, PriceList
from deposits.models.billing import Prices
from metadata import usage
from metadata.usage import TypeUsage
from ra.members.models import Member

_CENT = Decimal("0.01")
_HEADER = (
    *("Member id", "Member", "Billing contact", "Billing mail address", "Postal address"),
    *("Tax number", "Reference", "From", "To", "Type", "Years", "DOIs", "Price", "Amount"),
    "Currency",
)


@dataclass(frozen=True)
class Line:
    """The DOIs of one type and age that were registered while one price list held, or none did."""

    first: date
    last: date
    type: str
    is_back: bool
    count: int
    price: Decimal | None
    currency: str

    @property
    def years(self) -> str:
        return "Back" if self.is_back else "Current"

    @property
    def shown_price(self) -> str:
        """The price with two decimal places, or as many more as it needs."""
        return f"{self.price:,.4f}".removesuffix("0").removesuffix("0")

    @property
    def amount(self) -> Decimal | None:
        """The price of them all, rounded to two places."""
        if self.price is None:
            return None
        return (self.price * self.count).quantize(_CENT, ROUND_HALF_UP)


@dataclass
class Statement:
    """What one member registered in a period, and what that costs."""

    member: Member
    contact: BillingContact | None
    first: date
    last: date
    lines: list[Line] = field(default_factory=list)

    @property
    def current(self) -> int:
        return sum(line.count for line in self.lines if not line.is_back)

    @property
    def back(self) -> int:
        return sum(line.count for line in self.lines if line.is_back)

    @property
    def unpriced(self) -> int:
        """How many of its DOIs were registered before the first price list."""
        return sum(line.count for line in self.lines if line.price is None)

    @property
    def totals(self) -> dict[str, Decimal]:
        """The sum of the lines in each currency."""
        sums: dict[str, Decimal] = {}
        for line in self.lines:
            if line.amount is not None:
                sums[line.currency] = sums.get(line.currency, 0) + line.amount
        return sums


def statements(members: Sequence[Member], first: date, last: date) -> list[Statement]:
    """Return each member's statement from the first day to the last, both included."""
    contacts = {one.member_id: one for one in BillingContact.objects.filter(member__in=members)}
    found = {
        member.pk: Statement(member, contacts.get(member.pk), first, last) for member in members
    }
    for start, end, price_list in _parts(first, last):
        for used in usage.by_type(found, start, end):
            found[used.member_id].lines += _lines(used, start, end, price_list)
    return list(found.values())


def as_rows(listed: Iterable[Statement]) -> Iterator[Sequence[object]]:
    """Yield a header, and then every line of these statements, for a spreadsheet."""
    yield _HEADER
    for statement in listed:
        member, contact = statement.member, statement.contact or BillingContact()
        addressee = (member.pk, member.name, contact.name, contact.email or member.email)
        details = (contact.address, contact.tax_number, contact.reference)
        for line in statement.lines:
            counted = (line.first, line.last, line.type, line.years, line.count)
            yield (*addressee, *details, *counted, line.price, line.amount, line.currency)


def _parts(first: date, last: date) -> Iterator[tuple[date, date, PriceList | None]]:
    """Cut the period where prices change. Yield each part's first day, last day and list."""
    lists = PriceList.objects.filter(starts_on__lte=last).prefetch_related("types")
    start, holding = first, None
    for price_list in lists.order_by("starts_on"):
        if price_list.starts_on > start:
            yield start, price_list.starts_on - timedelta(days=1), holding
            start = price_list.starts_on
        holding = price_list
    yield start, last, holding


def _lines(used: TypeUsage, first: date, last: date, price_list: PriceList | None) -> list[Line]:
    current_price, back_price, currency = None, None, ""
    if price_list:
        named = (one for one in price_list.types.all() if one.type == used.type)
        prices: Prices = next(named, price_list)
        current_price, back_price, currency = prices.current, prices.back, price_list.currency
    both = [
        Line(first, last, used.type, False, used.current, current_price, currency),
        Line(first, last, used.type, True, used.back, back_price, currency),
    ]
    return [line for line in both if line.count]
