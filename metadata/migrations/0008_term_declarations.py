"""What an added term is declared as, and how well its mappings fit."""

import django.core.validators
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("metadata", "0007_rereadings"),
    ]

    operations = [
        migrations.AddField(
            model_name="addedterm",
            name="broader",
            field=models.CharField(
                blank=True,
                default="",
                help_text="Those that take it in, and more, such as frbr:Expression.",
                max_length=500,
                validators=[
                    django.core.validators.RegexValidator(
                        "\\A(?:(?:dc|dcmitype|schema|foaf|csl|crossref|datacite|bibtex|ris|onix|marc|frbr|ddex):[A-Za-z0-9][A-Za-z0-9_.-]*(?: +|\\Z))*\\Z",
                        "Write pairs such as schema:Audiobook csl:book, with spaces between.",
                    )
                ],
                verbose_name="broader terms",
            ),
        ),
        migrations.AddField(
            model_name="addedterm",
            name="declared_as",
            field=models.CharField(
                blank=True,
                default="",
                help_text="The official value that declarations give. If this is empty, they give what they give for its parent.",
                max_length=50,
            ),
        ),
        migrations.AddField(
            model_name="addedterm",
            name="equivalents",
            field=models.CharField(
                blank=True,
                default="",
                help_text="Those that mean the same, such as marc:sng onix:17.E05.",
                max_length=500,
                validators=[
                    django.core.validators.RegexValidator(
                        "\\A(?:(?:dc|dcmitype|schema|foaf|csl|crossref|datacite|bibtex|ris|onix|marc|frbr|ddex):[A-Za-z0-9][A-Za-z0-9_.-]*(?: +|\\Z))*\\Z",
                        "Write pairs such as schema:Audiobook csl:book, with spaces between.",
                    )
                ],
                verbose_name="equivalent terms",
            ),
        ),
        migrations.AlterField(
            model_name="addedterm",
            name="mappings",
            field=models.CharField(
                blank=True,
                help_text="Terms of other vocabularies, such as schema:Audiobook csl:book. Where it has none for a vocabulary, its parent's applies.",
                max_length=500,
                validators=[
                    django.core.validators.RegexValidator(
                        "\\A(?:(?:dc|dcmitype|schema|foaf|csl|crossref|datacite|bibtex|ris|onix|marc|frbr|ddex):[A-Za-z0-9][A-Za-z0-9_.-]*(?: +|\\Z))*\\Z",
                        "Write pairs such as schema:Audiobook csl:book, with spaces between.",
                    )
                ],
                verbose_name="close terms",
            ),
        ),
        migrations.AlterField(
            model_name="addedterm",
            name="parent",
            field=models.CharField(
                blank=True, help_text="The term that it narrows.", max_length=50
            ),
        ),
    ]
