"""Indexes the DOIs that are not plain ASCII by how they look, for the resolver's 404 page."""

from django.db import migrations, models
from django.db.models.functions import MD5

LOOK_ALIKES = (
    "\u2010\u2012\u2013\u2014\u2015\u2043\u2212\u02d7\u2500\u2018\u2019\u02bc\u2032\u201c\u201d"
    "\u2044\u2215\u3002\u2236\u00d7"
    "аеорсухіјѕАВЕКМНОРСТУХІЈЅοΑΒΕΖΗΙΚΜΝΟΡΤΥΧabcdefghijklmnopqrstuvwxyz"
)
USUAL = "---------''''\"\"//.:XAEOPCYXIJSABEKMHOPCTYXIJSOABEZHIKMNOPTYXABCDEFGHIJKLMNOPQRSTUVWXYZ"
NORMALISED_KEY = models.Func(
    "key", output_field=models.TextField(), template="normalize(%(expressions)s, NFKD)"
)
FOLDED_KEY = models.Func(
    NORMALISED_KEY,
    models.Value(LOOK_ALIKES),
    models.Value(USUAL),
    function="translate",
    output_field=models.TextField(),
)


class Migration(migrations.Migration):
    dependencies = [("handles", "0004_staff_alias")]

    operations = [
        migrations.AddIndex(
            model_name="handle",
            index=models.Index(
                MD5(FOLDED_KEY), condition=models.Q(key__regex="[^ -~]"), name="handle_look_alike"
            ),
        ),
    ]
