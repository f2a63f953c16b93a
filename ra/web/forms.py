"""What the portal's and the admin's forms share."""

import hashlib
import re
from typing import Any

from django import forms
from django.http import HttpRequest

# What XML cannot carry, less the controls that count as white space.
_NOT_IN_XML = re.compile("[\0-\x08\x0e-\x1b\ud800-\udfff\ufffe\uffff]")


class Form(forms.Form):
    """A Django form with no colon after its labels."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **{"label_suffix": "", **kwargs})


def posted_data(request: HttpRequest) -> Any:
    """Return the data to bind a form to: None unless the request is a POST, even an empty one."""
    return request.POST if request.method == "POST" else None


class Text(forms.CharField):
    """A field for one line. Each run of white space becomes one space, as in a deposit."""

    def to_python(self, value: Any) -> str:
        text = super().to_python(value) or ""
        if found := _NOT_IN_XML.search(text):
            raise forms.ValidationError(
                f"It holds the invisible character U+{ord(found[0]):04X}; remove it."
            )
        return self.tidied(text)

    def tidied(self, text: str) -> str:
        """Return the text with its white space normalised."""
        return " ".join(text.split())


class Lines(Text):
    """A field with one entry on each line. Blank lines are dropped."""

    def __init__(self, *, rows: int = 4, **kwargs: Any) -> None:
        super().__init__(widget=forms.Textarea({"rows": rows}), **kwargs)

    def tidied(self, text: str) -> str:
        lines = map(super().tidied, text.splitlines())
        return "\n".join(line for line in lines if line)


def fingerprint(form: forms.Form) -> str:
    """Return a digest of a form's values, to be the value of its `confirm` button.

    So the button confirms only what its page showed.
    """
    words = [str(field.data or "").split() for field in form]
    return hashlib.sha256(repr(words).encode()).hexdigest()


def is_confirmed(request: HttpRequest, form: forms.Form) -> bool:
    """Return whether the user has pressed `confirm` for exactly these values."""
    return request.POST.get("confirm") == fingerprint(form)
