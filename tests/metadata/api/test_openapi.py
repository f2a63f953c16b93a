"""Generated clients name their classes after the OpenAPI components, so those names stay."""

import pytest


@pytest.mark.parametrize(
    ("path", "component", "listed"),
    [
        ("/api/records", "Page", "Summary"),
        ("/api/records/{doi}", "Whole", None),
        ("/api/relations/{doi}", "Edges", "Edge"),
        ("/api/references/{doi}", "Cited", "Reference"),
        ("/api/cited-by/{doi}", "Page", "Summary"),
    ],
)
def test_each_answer_has_its_released_component_name(db, client, path, component, listed):
    schema = client.get("/api/schema/?format=json").json()
    answer = schema["paths"][path]["get"]["responses"]["200"]["content"]["application/json"]
    fields = schema["components"]["schemas"][component]["properties"]

    assert answer["schema"] == {"$ref": f"#/components/schemas/{component}"}
    if listed:
        assert fields["results"]["items"] == {"$ref": f"#/components/schemas/{listed}"}
