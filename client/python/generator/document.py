"""Reads the operations and the schemas of the OpenAPI document."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, TypeAlias

import yaml

Node: TypeAlias = dict[str, Any]
"""A mapping in the document, as YAML parsed it."""

JSON_TYPE = "application/json"


@dataclass(frozen=True, kw_only=True)
class Field:
    """A parameter of an operation, or a field of its body."""

    name: str
    place: str
    """It is `path`, `query`, `header` or `body`."""
    schema: Node
    required: bool
    description: str


@dataclass(frozen=True, kw_only=True)
class Operation:
    id: str
    method: str
    path: str
    summary: str
    description: str
    public: bool
    fields: list[Field]
    body_types: list[str]
    """The media types in which it takes a body."""
    answers: dict[str, Node]
    """The schema of a success, by media type. A deletion has none."""

    @property
    def changes(self) -> bool:
        return any(field.name == "Idempotency-Key" for field in self.fields)


def name_of(schema: Node) -> str | None:
    """Return the name of the schema to which a schema refers, alone or as its only `allOf`."""
    if len(schema.get("allOf", [])) == 1:
        schema = schema["allOf"][0]
    return str(schema["$ref"]).rpartition("/")[2] if "$ref" in schema else None


class Document:
    def __init__(self, path: Path) -> None:
        self._root: Node = yaml.safe_load(path.read_text(encoding="utf-8"))
        self.schemas: dict[str, Node] = self._root["components"]["schemas"]
        self.operations = [
            self._operation(route, method, item)
            for route, item in self._root["paths"].items()
            for method in item
            if method != "parameters"
        ]

    def resolve(self, node: Node) -> Node:
        if "$ref" not in node:
            return node
        _, _, section, name = node["$ref"].split("/")
        found: Node = self._root["components"][section][name]
        return found

    @cached_property
    def models(self) -> list[str]:
        """The schemas that become types. A request's body does not, because its fields are a method's arguments."""
        roots: list[object] = [{"$ref": f"#/components/schemas/{name}"} for name in ("Error", "Pending")]
        for operation in self.operations:
            roots += [field.schema for field in operation.fields if field.place == "body"]
            roots += operation.answers.get(JSON_TYPE, {}).get("properties", {}).values()
        reached = set(self._references(roots))
        return [name for name in self.schemas if name in reached]

    def _references(self, node: object) -> Iterator[str]:
        if isinstance(node, list):
            for item in node:
                yield from self._references(item)
        elif isinstance(node, dict) and "$ref" in node:
            yield node["$ref"].rpartition("/")[2]
            yield from self._references(self.resolve(node))
        elif isinstance(node, dict):
            yield from self._references(list(node.values()))

    def _operation(self, route: str, method: str, item: Node) -> Operation:
        node = item[method]
        fields = [
            Field(
                name=parameter["name"],
                place=parameter["in"],
                schema=parameter["schema"],
                required=parameter.get("required", False),
                description=parameter.get("description", ""),
            )
            for parameter in map(self.resolve, item.get("parameters", []) + node.get("parameters", []))
        ]
        bodies = node.get("requestBody", {}).get("content", {})
        if JSON_TYPE in bodies:
            body = self.resolve(bodies[JSON_TYPE]["schema"])
            in_path = {field.name for field in fields if field.place == "path"}
            fields += [
                Field(
                    name=name,
                    place="body",
                    schema=schema,
                    required=name in body.get("required", []),
                    description=schema.get("description") or self.resolve(schema).get("description", ""),
                )
                for name, schema in body["properties"].items()
                if name not in in_path
            ]
        success = self.resolve(node["responses"].get("200") or node["responses"].get("201") or {})
        return Operation(
            id=node["operationId"],
            method=method.upper(),
            path=route,
            summary=node["summary"],
            description=node.get("description", ""),
            public=node.get("security") == [],
            fields=fields,
            body_types=list(bodies),
            answers={media: self.resolve(form["schema"]) for media, form in success.get("content", {}).items()},
        )
