"""Writes a method for each operation of the document, and a function for each change that a batch can hold."""

import keyword
import re
import textwrap
from collections.abc import Iterator
from dataclasses import dataclass

from generator.document import JSON_TYPE, Document, Field, Node, Operation, name_of

_IMPORTS = """
from collections.abc import AsyncIterator, Mapping, Sequence
from datetime import datetime
from typing import Literal

from ambit import models
from ambit._async.connection import AsyncConnection
from ambit._async.listing import AsyncListing
from ambit._calls import Call, key_for
from ambit._encoding import OMIT, Omit, duration, json_body, route_path
from ambit._pages import EventPage
"""

# These operations give one answer for each item of an argument.
_ONE_ANSWER_EACH = {"checkBulk": "checks", "batch": "operations"}

# A batch changes one tenant. It cannot hold another batch, or change what belongs to the platform.
_OUTSIDE_BATCHES = ("/api/v1/batch", "/api/v1/platform/", "/api/v1/webhooks", "/api/v1/sso-connections")


@dataclass(frozen=True)
class _Argument:
    name: str
    annotation: str
    default: str | None
    description: str


def routes_module(document: Document) -> str:
    methods = "\n".join(method for operation in document.operations for method in _methods(document, operation))
    return f'''"""A method for each operation of the API."""
{_IMPORTS}

class AsyncRoutes:
    """The operations of the API. An optional argument that is None is left out, unless its default is OMIT."""

    _connection: AsyncConnection

{textwrap.indent(methods, "    ")}'''


def operations_module(document: Document) -> str:
    functions = "\n".join(_batch_function(document, each) for each in document.operations if _fits_a_batch(each))
    return f'''"""The changes that `batch` takes. Each has the arguments of the client's method, and encodes its IDs."""
{_IMPORTS}

{functions}'''


def _fits_a_batch(operation: Operation) -> bool:
    takes_json = operation.body_types in ([], [JSON_TYPE])
    return operation.changes and takes_json and not operation.path.startswith(_OUTSIDE_BATCHES)


def _batch_function(document: Document, operation: Operation) -> str:
    fields = _fields(operation)
    parts = [f"method={operation.method!r}", f"path={_path(operation.path.removeprefix('/api/v1'))}"]
    if operation.body_types:
        parts.append(f"body={_body(fields)}")
    arguments = [_argument(document, field) for field in fields]
    head = f"def {_snake_case(operation.id)}({_signature(arguments)}) -> models.BatchOperation:"
    return _function(head, _docstring(operation.summary, "", []), f"return models.BatchOperation({', '.join(parts)})")


def _methods(document: Document, operation: Operation) -> Iterator[str]:
    name, fields = _snake_case(operation.id), _fields(operation)
    envelope = operation.answers.get(JSON_TYPE, {}).get("properties")
    meta = envelope and name_of(envelope["meta"])

    def method(define: str, name: str, fields: list[Field], returns: str, result: str, csv: bool = False) -> str:
        arguments = [_argument(document, field) for field in fields] + _extra_arguments(operation)
        head = f"{define} {name}(self, {_signature(arguments)}) -> {returns}:"
        summary = operation.summary + (", as a stream of CSV" if csv else "")
        docstring = _docstring(summary, operation.description, arguments)
        return _function(head, docstring, f"call = {_call(operation, fields, csv)}\n{result}")

    if not operation.answers:
        yield method("async def", name, fields, "None", "await self._connection.remove(call)")
    elif not envelope:
        (media_type,) = operation.answers
        yield method("async def", name, fields, "str", f"return await self._connection.text(call, {media_type!r})")
    elif meta == "FeedMeta":
        yield method("async def", name, fields, "EventPage", "return await self._connection.events(call)")
    elif meta == "ListMeta":
        item = _answer_type(envelope["data"]["items"])
        fields = [field for field in fields if field.name not in ("cursor", "format")]
        result = f"return AsyncListing(self._connection, call, list[{item}])"
        yield method("def", name, fields, f"AsyncListing[{item}]", result)
        if "text/csv" in operation.answers:
            filters = [field for field in fields if field.name != "limit"]
            result = "return self._connection.download(call, 'text/csv')"
            yield method("def", name + "_csv", filters, "AsyncIterator[bytes]", result, csv=True)
    else:
        shape, asked = _answer_type(envelope["data"]), _ONE_ANSWER_EACH.get(operation.id)
        fetch = f"fetch_each(call, {shape}, len({asked}))" if asked else f"fetch(call, {shape})"
        yield method("async def", name, fields, shape, f"return await self._connection.{fetch}")


def _fields(operation: Operation) -> list[Field]:
    """Return the fields that are arguments. The client's copies give the tenant and the actor."""
    return [field for field in operation.fields if field.place != "header"]


def _takes_a_table(operation: Operation) -> bool:
    return "text/csv" in operation.body_types


def _extra_arguments(operation: Operation) -> list[_Argument]:
    arguments = []
    if _takes_a_table(operation):
        arguments.append(_Argument("table", "bytes | str", None, "The contents of a CSV file or an .xlsx workbook."))
    if operation.changes:
        description = "It names this change, so that a repeat within 24 hours does nothing. Random, if omitted."
        arguments.append(_Argument("idempotency_key", "str | None", "None", description))
    return arguments


def _name(field: Field) -> str:
    # An iterator goes on past a page, so "limit" would mislead.
    return "page_size" if field.name == "limit" else _identifier(field.name)


def _argument(document: Document, field: Field) -> _Argument:
    annotation, description = _argument_type(document, field.schema), field.description
    if field.name == "wait":
        annotation, description = "float", "The seconds, at most 60, to hold the request while there is no event."
    if field.required:
        return _Argument(_name(field), annotation, None, description)
    if field.schema.get("nullable"):
        return _Argument(_name(field), f"{annotation} | Omit | None", "OMIT", description.replace("`null`", "None"))
    return _Argument(_name(field), f"{annotation} | None", "None", description)


def _argument_type(document: Document, schema: Node) -> str:
    name = name_of(schema)
    schema = document.schemas[name] if name else schema
    match schema:
        case {"enum": list(values)}:
            return f"Literal{values!r}" + (f" | models.{name}" if name in document.models else "")
        case {"properties": _} if name:
            return f"models.{name}"
        case {"type": "object", "additionalProperties": True}:
            return "Mapping[str, object]"
        case {"type": "array"}:
            return f"Sequence[{_argument_type(document, schema['items'])}]"
        case {"format": "date-time"}:
            return "datetime"
    return _scalar_type(schema)


def _answer_type(schema: Node) -> str:
    if name := name_of(schema):
        return f"models.{name}"
    return f"list[{_answer_type(schema['items'])}]" if schema["type"] == "array" else _scalar_type(schema)


def _scalar_type(schema: Node) -> str:
    return {"string": "str", "integer": "int", "boolean": "bool"}[schema["type"]]


def _call(operation: Operation, fields: list[Field], csv: bool) -> str:
    parts = [repr(operation.method), _path(operation.path)]
    query = {field.name: _name(field) for field in fields if field.place == "query"}
    if csv:
        query["format"] = "'csv'"
    if "wait" in query:
        query["wait"] = "duration(wait)"
    if query:
        parts.append(f"query={_dictionary(query)}")
    if "wait" in query:
        parts.append("wait=wait")
    if JSON_TYPE in operation.body_types:
        parts.append(f"body={_body(fields)}")
    if _takes_a_table(operation):
        parts.append("table=table")
    if operation.changes:
        parts.append("idempotency_key=key_for(idempotency_key)")
    if operation.public:
        parts.append("public=True")
    return f"Call({', '.join(parts)})"


def _path(route: str) -> str:
    ids = [_identifier(name) for name in re.findall(r"\{(\w+)\}", route)]
    template = re.sub(r"\{\w+\}", "{}", route)
    return f"route_path({template!r}, {', '.join(ids)})" if ids else repr(route)


def _body(fields: list[Field]) -> str:
    in_body = [field for field in fields if field.place == "body"]
    plain = {field.name: _name(field) for field in in_body if not field.schema.get("nullable")}
    nullable = {field.name: _name(field) for field in in_body if field.schema.get("nullable")}
    return f"json_body({_dictionary(plain)}{f', nullable={_dictionary(nullable)}' if nullable else ''})"


def _dictionary(entries: dict[str, str]) -> str:
    return "{" + ", ".join(f"{key!r}: {value}" for key, value in entries.items()) + "}"


def _signature(arguments: list[_Argument]) -> str:
    """Required arguments may be given by position, and the others only by name."""
    required = [f"{each.name}: {each.annotation}" for each in arguments if each.default is None]
    optional = [f"{each.name}: {each.annotation} = {each.default}" for each in arguments if each.default is not None]
    return ", ".join(required + (["*", *optional] if optional else []))


def _docstring(summary: str, description: str, arguments: list[_Argument]) -> str:
    paragraphs = [textwrap.fill(text, 106) for text in (summary + ".", description) if text]
    described = [
        textwrap.fill(f"{each.name}: {each.description}", 112, initial_indent=" " * 4, subsequent_indent=" " * 8)
        for each in sorted(arguments, key=lambda each: each.default is not None)
        if each.description
    ]
    if described:
        paragraphs.append("\n".join(["Args:", *described]))
    text = "\n\n".join(paragraphs).replace("\\", "\\\\")
    return f'"""{text}\n"""' if "\n" in text else f'"""{text}"""'


def _function(head: str, docstring: str, body: str) -> str:
    return head.replace("(self, )", "(self)") + "\n" + textwrap.indent(f"{docstring}\n{body}\n", "    ")


def _identifier(name: str) -> str:
    return name + "_" if keyword.iskeyword(name) else name


def _snake_case(name: str) -> str:
    return re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])", "_", name).lower()
