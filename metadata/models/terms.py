"""The terms that staff add to the data dictionary."""

from django.core.exceptions import ValidationError
from django.core.validators import RegexValidator
from django.db import models

from schemas.dictionary import Term, additions, shipped
from schemas.dictionary.model import parse_mappings

_MAPPINGS = RegexValidator(
    rf"\A(?:(?:{'|'.join(additions.VOCABULARIES)}):[A-Za-z0-9][A-Za-z0-9_.-]*(?: +|\Z))*\Z",
    "Write pairs such as schema:Audiobook csl:book, with spaces between.",
)


class AddedTerm(models.Model):
    """A term that staff have added to an open list. Declarations use it, so it is never removed."""

    value_list = models.CharField("list", max_length=60)
    name = models.CharField(
        max_length=50,
        validators=[
            RegexValidator(r"\A[A-Za-z][A-Za-z0-9-]*\Z", "Use letters and digits, as in AudioBook.")
        ],
    )
    definition = models.TextField()
    parent = models.CharField(
        max_length=50,
        blank=True,
        help_text="The term that it narrows.",
    )
    declared_as = models.CharField(
        max_length=50,
        blank=True,
        default="",
        help_text="The official value that declarations give. "
        "If this is empty, they give what they give for its parent.",
    )
    mappings = models.CharField(
        "close terms",
        max_length=500,
        blank=True,
        validators=[_MAPPINGS],
        help_text="Terms of other vocabularies, such as schema:Audiobook csl:book. "
        "Where it has none for a vocabulary, its parent's applies.",
    )
    equivalents = models.CharField(
        "equivalent terms",
        max_length=500,
        blank=True,
        default="",
        validators=[_MAPPINGS],
        help_text="Those that mean the same, such as marc:sng onix:17.E05.",
    )
    broader = models.CharField(
        "broader terms",
        max_length=500,
        blank=True,
        default="",
        validators=[_MAPPINGS],
        help_text="Those that take it in, and more, such as frbr:Expression.",
    )

    class Meta:
        verbose_name = "dictionary term"
        constraints = [models.UniqueConstraint(fields=["value_list", "name"], name="term_name")]

    def __str__(self) -> str:
        return f"{self.value_list}: {self.name}"

    def clean(self) -> None:
        """Raise ValidationError unless the term fits into an open list."""
        extended = shipped().lists.get(self.value_list)
        if extended is None or not extended.open:
            raise ValidationError(
                {"value_list": "This list is closed, and takes no further terms."}
            )
        problems = {}
        if self.pk is None:
            parents = (self.parent,) if self.parent else ()
            term = Term(self.value_list, self.name, "", parents, declared_as=self.declared_as)
            added = AddedTerm.objects.filter(value_list=self.value_list)
            problems = additions.problems_with_new(term, added.values_list("name", flat=True))
        for field in ("mappings", "equivalents", "broader"):
            for pair in parse_mappings(getattr(self, field)):
                if problem := additions.problem_with_mapping(self.value_list, *pair):
                    problems[field] = problem
        if problems:
            raise ValidationError(problems)
