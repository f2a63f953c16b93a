"""Price lists and billing contacts in the admin."""

from datetime import date
from typing import Any

from django import forms
from django.contrib import admin
from django.http import HttpRequest
from django.utils import timezone

from deposits.models import BillingContact, PriceList, TypePrice
from metadata import usage
from metadata.dictionary import dictionary
from ra.web.templatetags import spaced


def _types() -> list[tuple[str, str]]:
    types = sorted({*dictionary().lists["creationType"].terms, "Party", usage.NO_METADATA})
    return [("", "---------"), *((name, spaced(name)) for name in types)]


class PriceListForm(forms.ModelForm[PriceList]):
    """A price list, which may not reach back to a day that another has priced."""

    class Meta:
        widgets = {"starts_on": forms.DateInput({"type": "date"}, "%Y-%m-%d")}
        help_texts = {"currency": "Its three-letter code, such as EUR."}

    def clean_starts_on(self) -> date:
        starts_on: date = self.cleaned_data["starts_on"]
        today = timezone.localdate()
        if starts_on < today and PriceList.objects.filter(starts_on__lt=today).exists():
            message = "Only the first list may start in the past. Choose today or a later day."
            raise forms.ValidationError(message)
        return starts_on


class TypePriceForm(forms.ModelForm[TypePrice]):
    """One type's prices."""

    type = forms.ChoiceField(choices=_types)


class TypePrices(admin.StackedInline[TypePrice, PriceList]):
    """The types that have prices of their own."""

    model = TypePrice
    form = TypePriceForm
    fields = ["type", "current", "back"]
    extra = 4


@admin.register(PriceList)
class PriceListAdmin(admin.ModelAdmin[PriceList]):
    """The price lists. One that has priced a day can only be read."""

    form = PriceListForm
    list_display = ["starts_on", "currency", "current", "back"]
    fieldsets = [
        (None, {"fields": ["starts_on", "currency"]}),
        ("Each new DOI, unless its type has prices below", {"fields": ["current", "back"]}),
    ]
    inlines = [TypePrices]
    actions = None

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return not (obj and obj.is_fixed) and super().has_change_permission(request, obj)

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return not (obj and obj.is_fixed) and super().has_delete_permission(request, obj)


@admin.register(BillingContact)
class BillingContactAdmin(admin.ModelAdmin[BillingContact]):
    """Whom each member's statements are addressed to."""

    list_display = ["member", "name", "email", "reference"]
    list_select_related = ["member"]
    ordering = ["member__name"]
    search_fields = ["member__name"]
    search_help_text = "A member's name"
