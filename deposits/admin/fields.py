"""A form field for a list of registered DOIs."""

from typing import Any

from django import forms
from django.core.exceptions import ValidationError

from ra.handles.models import Handle
from schemas import names

_MOST = 20_000


class Dois(forms.CharField):
    """Cleans to their keys."""

    def __init__(self, **kwargs: Any) -> None:
        widget = forms.Textarea({"rows": 6, "cols": 60})
        super().__init__(widget=widget, required=False, help_text="One on each line.", **kwargs)

    def clean(self, value: Any) -> list[str]:
        typed = [names.as_typed(line) for line in super().clean(value).splitlines() if line.strip()]
        wanted = {names.key_of(name): name for name in typed}
        if len(wanted) > _MOST:
            raise ValidationError(f"Give at most {_MOST:,} DOIs at a time.")
        known = set(Handle.objects.filter(key__in=wanted).values_list("key", flat=True))
        if unknown := [name for key, name in wanted.items() if key not in known]:
            raise ValidationError(
                f"Not registered here: {', '.join(unknown[:10])}. Check the names."
            )
        return list(wanted)
