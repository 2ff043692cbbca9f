"""A JSON Schema of spec files, from which editors offer keys and choices."""

from collections.abc import Iterable
from typing import Any

from pydantic.json_schema import GenerateJsonSchema, JsonSchemaValue, models_json_schema
from pydantic_core import core_schema

from geomgen.spec.base import Spec, Table
from geomgen.spec.template import summary

_DRAFT = "http://json-schema.org/draft-07/schema#"


class _AsTyped(GenerateJsonSchema):
    """Describes what may be typed, which is wider than what a spec holds once it is read."""

    def field_title_should_be_set(self, schema: Any) -> bool:
        return False

    def nullable_schema(self, schema: core_schema.NullableSchema) -> JsonSchemaValue:
        return self.generate_inner(schema["schema"])

    def default_schema(self, schema: core_schema.WithDefaultSchema) -> JsonSchemaValue:
        found = self.generate_inner(schema["schema"])
        default = schema.get("default")
        return found | {"default": default} if type(default) in (str, int, float, bool) else found

    def tuple_schema(self, schema: core_schema.TupleSchema) -> JsonSchemaValue:
        # A band may be "8-12 GHz", and a list of one entry may be that entry.
        entry = self.generate_inner(schema["items_schema"][0])
        return {"anyOf": [{"type": "array", "items": entry}, entry]}

    def function_plain_schema(self, schema: Any) -> JsonSchemaValue:
        return {}

    def model_schema(self, schema: core_schema.ModelSchema) -> JsonSchemaValue:
        found, table = super().model_schema(schema), schema["cls"]
        found.pop("title", None)
        properties = found["properties"]
        for declared in properties.values():
            for ours, standard in (("ge", "minimum"), ("le", "maximum")):
                if ours in declared:  # pydantic leaves these as they are after a validator
                    declared[standard] = declared.pop(ours)
            if "anyOf" in declared:  # pydantic words a list's limits as a text's
                declared.pop("minLength", None)
                declared.pop("maxLength", None)
        properties |= {name: properties[key] for name, key in table.synonyms.items()}
        if table.synonyms:
            found["required"] = [
                k for k in found.get("required", ()) if k not in table.synonyms.values()
            ]
        if issubclass(table, Spec):
            properties["$schema"] = {"type": "string"}
        if table.expand.__func__ is not vars(Table)["expand"].__func__:
            found["type"] = ["object", "string", "number"]
        return found


def schema_of(spec_classes: Iterable[type[Spec]]) -> dict[str, Any]:
    by_kind = {spec_class.model_fields["kind"].default: spec_class for spec_class in spec_classes}
    references, shared = models_json_schema(
        [(spec_class, "validation") for spec_class in by_kind.values()],
        ref_template="#/definitions/{model}",
        schema_generator=_AsTyped,
    )
    return {
        "$schema": _DRAFT,
        "title": "geomgen spec",
        "type": "object",
        "required": ["kind"],
        "properties": {
            "kind": {
                "description": "The kind of part",
                "oneOf": [{"const": k, "description": summary(c)} for k, c in by_kind.items()],
            }
        },
        "allOf": [
            {
                "if": {"properties": {"kind": {"const": kind}}, "required": ["kind"]},
                "then": references[spec_class, "validation"],
            }
            for kind, spec_class in by_kind.items()
        ],
        "definitions": shared["$defs"],
    }
