"""A JSON Schema of the study file, with the installed plugins, for editors to complete and check against.

It knows names and types. Whether the values make sense together is for ``relflow check`` to say.
"""

import json
from typing import Any

from .._options import Options
from .._probability.family import Family
from .._probability.measurements import Data
from .._step import CommonOptions
from .catalogue import family_keys, loaded
from .keys import PLAN_KEYS, PROBLEM_KEYS, Settings
from .sweep import Range

Schema = dict[str, Any]

_TEXT: Schema = {"type": "string"}
_VALUE: Schema = {"type": ["number", "string"]}
_LIST: Schema = {"type": "array"}
_MAPPING: Schema = {"type": "object"}


def study_schema() -> Schema:
    definitions: Schema = {}
    definitions |= {kind: _chosen_by_type(kind + "s", definitions) for kind in ("transform", "surrogate", "model")}
    definitions["step"] = _step(definitions)
    definitions["variable"] = _variable(definitions)
    shapes = _shapes(definitions)
    properties = _model_schema(Settings, "study", definitions)["properties"]
    properties |= {key: shapes[key] | {"description": text} for key, text in (PROBLEM_KEYS | PLAN_KEYS).items()}
    return {
        "$schema": "http://json-schema.org/draft-07/schema#",
        "title": "relflow study",
        **_closed(properties),
        "definitions": definitions,
    }


def _shapes(definitions: Schema) -> dict[str, Schema]:
    axis = _any_of(_LIST, _model_schema(Range, "sweep", definitions))
    return {
        "variables": _any_of(_named(_ref("variable")), _TEXT),
        "parameters": _named(_ref("variable")),
        "correlation": _any_of({"type": "array", "items": _LIST | {"minItems": 3, "maxItems": 3}}, _MAPPING, _TEXT),
        "copula": _any_of(_MAPPING, _LIST),
        "define": _named(_VALUE),
        "limit_state": _any_of(_VALUE, _named(_VALUE)),
        "system": _any_of({"enum": ["series", "parallel"]}, _closed({"k_of_n": {"type": "integer"}}), _LIST),
        "membership": _MAPPING,
        "model": _ref("model"),
        "steps": _any_of({"type": "array", "items": _ref("step"), "minItems": 1}, _ref("step")),
        "sweep": _any_of(_named(axis), {"type": "array", "items": _MAPPING}, _TEXT),
    }


def _step(definitions: Schema) -> Schema:
    common = _model_schema(CommonOptions, "step", definitions)["properties"]
    common |= {key: _ref(key) | {"description": common[key]["description"]} for key in ("transform", "surrogate")}
    return _chosen_by("method", "solvers", common, definitions)


def _chosen_by_type(kind: str, definitions: Schema) -> Schema:
    return _chosen_by("type", kind, {}, definitions)


def _chosen_by(key: str, kind: str, common: Schema, definitions: Schema) -> Schema:
    """A plugin's name, or a mapping whose ``key`` names the plugin and so decides which other keys it takes."""
    plugins = {entry.name: plugin for entry, plugin in loaded(kind)}
    names = _any_of(*({"const": name, "description": plugin.summary} for name, plugin in plugins.items()))
    branches = []
    for name, plugin in plugins.items():
        own = _model_schema(plugin.options, f"{kind}.{name}", definitions)
        own["properties"] = {**dict.fromkeys([key, *common], True), **own["properties"]}
        branches.append(_when(key, name, own))
    return _any_of(names, {"type": "object", "required": [key], "properties": common | {key: names}, "allOf": branches})


def _variable(definitions: Schema) -> Schema:
    families = {entry.name: family for entry, family in loaded("distributions")}
    offered = [name for name, family in families.items() if not family.member and not name.endswith("_membership")]
    common = {
        # Other spellings are valid too, so the names are offered and not enforced.
        "dist": _any_of(*({"const": name, "description": families[name].summary} for name in offered), _TEXT),
        "truncate": _LIST | {"description": "[low, high]: the range that the variable is kept to."},
        "maximum_of": _VALUE | {"description": "Makes it the largest of this many independent draws."},
        "data": _any_of(_model_schema(Data, "data", definitions), _TEXT, _LIST),
        "unit": _VALUE | {"description": "A label for the report. Nothing is converted."},
        "description": _TEXT,
    }
    shared = dict.fromkeys(common, True)
    branches = [_when("dist", name, _closed(shared | _parameters(families[name]))) for name in offered]
    return _any_of(_VALUE, {"type": "object", "properties": common, "allOf": branches})


def _parameters(family: Family) -> Schema:
    return {key: _VALUE | {"description": text} for key, text in family_keys(family).items()}


def _model_schema(options: type[Options], owner: str, definitions: Schema) -> Schema:
    """The models that it refers to go into ``definitions``, under names that two plugins cannot share."""
    schema = options.model_json_schema(ref_template=f"#/definitions/{owner}.{{model}}")
    schema = json.loads(json.dumps(schema), parse_constant=lambda _: None)  # strict JSON has no infinite default
    definitions.update({f"{owner}.{name}": inner for name, inner in schema.pop("$defs", {}).items()})
    return _closed(schema.get("properties", {})) | {key: schema[key] for key in ("required",) if key in schema}


def _when(key: str, name: str, then: Schema) -> Schema:
    return {"if": {"properties": {key: {"const": name}}, "required": [key]}, "then": then}


def _closed(properties: Schema) -> Schema:
    return {"type": "object", "properties": properties, "additionalProperties": False}


def _named(values: Schema) -> Schema:
    return {"type": "object", "additionalProperties": values}


def _any_of(*choices: Schema) -> Schema:
    return {"anyOf": list(choices)}


def _ref(name: str) -> Schema:
    return {"$ref": f"#/definitions/{name}"}
