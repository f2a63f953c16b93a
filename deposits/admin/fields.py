"""A form field for a list of registered DOIs."""

from typing import Any

from django import forms
from django.core.exceptions import ValidationError

from ra.handles.models import Handle
from schemas import names

_MAX_DOIS = 20_000
_NAMED_IN_ERROR = 10


class Dois(forms.CharField):
    """A text area with one registered DOI on each line. Its cleaned value is their keys."""

    def __init__(self, **kwargs: Any) -> None:
        widget = forms.Textarea({"rows": 6, "cols": 60})
        super().__init__(widget=widget, required=False, help_text="One on each line.", **kwargs)

    def clean(self, value: Any) -> list[str]:
        typed = [names.as_typed(line) for line in super().clean(value).splitlines() if line.strip()]
        wanted = {names.key_of(name): name for name in typed}
        if len(wanted) > _MAX_DOIS:
            raise ValidationError(f"Give at most {_MAX_DOIS:,} DOIs at a time.")
        known = set(Handle.objects.filter(key__in=wanted).values_list("key", flat=True))
        if unknown := [name for key, name in wanted.items() if key not in known]:
            raise ValidationError(
                f"Not registered here: {', '.join(unknown[:_NAMED_IN_ERROR])}. Check the names."
            )
        return list(wanted)
