"""What the portal's and the admin's forms share."""

import hashlib
import re
from typing import Any

from django import forms
from django.http import HttpRequest

# What XML cannot carry, less the controls that count as white space.
_UNFIT = re.compile("[\0-\x08\x0e-\x1b\ud800-\udfff\ufffe\uffff]")


class Form(forms.Form):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **{"label_suffix": "", **kwargs})


def posted_data(request: HttpRequest) -> Any:
    """A form's data: None unless it was submitted, even if it was submitted empty."""
    return request.POST if request.method == "POST" else None


class Text(forms.CharField):
    """One line, with each run of white space as one space, as in a deposit."""

    def to_python(self, value: Any) -> str:
        text = super().to_python(value) or ""
        if found := _UNFIT.search(text):
            raise forms.ValidationError(
                f"It holds the invisible character U+{ord(found[0]):04X}; remove it."
            )
        return self.tidied(text)

    def tidied(self, text: str) -> str:
        return " ".join(text.split())


class Lines(Text):
    """One entry on each line. Blank lines are dropped."""

    def __init__(self, *, rows: int = 4, **kwargs: Any) -> None:
        super().__init__(widget=forms.Textarea({"rows": rows}), **kwargs)

    def tidied(self, text: str) -> str:
        return "\n".join(filter(None, map(super().tidied, text.splitlines())))


def fingerprint(form: forms.Form) -> str:
    """The value of a `confirm` button, by which it confirms only what its page showed."""
    return hashlib.sha256(
        repr([str(field.data or "").split() for field in form]).encode()
    ).hexdigest()


def is_confirmed(request: HttpRequest, form: forms.Form) -> bool:
    return request.POST.get("confirm") == fingerprint(form)
