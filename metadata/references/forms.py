"""The form in which a reference list is pasted or uploaded, on /find and in the portal."""

from django import forms

from ra.web.forms import Form

_JOIN_LABEL = "Join lines that were wrapped"
HOW_TO_JOIN = f"tick “{_JOIN_LABEL}” and send it again"


class ReferenceListForm(Form):
    """References, either pasted or in a file."""

    # An indent tells where a reference starts, so the first line keeps its own.
    text = forms.CharField(
        label="Paste a reference list",
        help_text="In any citation style, numbered or not, or as BibTeX or RIS.",
        widget=forms.Textarea({"rows": 10}),
        required=False,
        strip=False,
    )
    file = forms.FileField(label="Or choose a text, BibTeX or RIS file", required=False)
    split = forms.BooleanField(
        label=_JOIN_LABEL,
        help_text="For a list that is copied from a PDF. Otherwise each line is one reference.",
        widget=forms.CheckboxInput({"value": "auto"}),
        initial=True,
        required=False,
    )

    def clean(self) -> None:
        if self.errors:
            return
        if bool(self.cleaned_data["text"].strip()) == bool(self.cleaned_data["file"]):
            raise forms.ValidationError("Either paste some lines or choose a file.")
