"""Runs quicktype on the document's schemas, and finishes the classes that it writes.

Only quicktype's types are used. Its converters check with `assert`, which `python -O` skips, and they refuse an enum
value that they do not know, so `ambit._decoding` does their work.
"""

import json
import keyword
import re
import subprocess
import tempfile
from pathlib import Path

from generator.document import Document, Node, name_of

_HEADER = '''"""The types of Ambit's answers, and of the objects that requests hold."""

import dataclasses

from ambit._enums import OpenEnum
'''

_TRUTH = '''
    def __bool__(self) -> bool:
        """Be true only if the check is allowed."""
        return self.allowed
'''


def models_module(document: Document, quicktype: Path) -> str:
    definitions = {name: _json_schema(document.schemas[name]) for name in document.models}
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "schemas.json").write_text(json.dumps({"definitions": definitions}), encoding="utf-8")
        options = "--src-lang schema --lang python --python-version 3.7 --just-types"
        command = [str(quicktype), *options.split(), "schemas.json#/definitions/"]
        source = subprocess.run(command, cwd=folder, stdout=subprocess.PIPE, encoding="utf-8", check=True).stdout
    imports, *classes = re.split(r"\n\n\n(?=@dataclass|class )", source)
    return "\n\n".join([_HEADER + imports, *map(_finished, classes)])


def _json_schema(schema: Node) -> Node:
    """Translate OpenAPI 3.0's dialect, which has `nullable`, into the JSON Schema that quicktype reads."""
    result: Node = {key: schema[key] for key in ("type", "format", "enum", "additionalProperties") if key in schema}
    if name := name_of(schema):
        result = {"$ref": f"#/definitions/{name}"}
    elif "allOf" in schema:
        result["allOf"] = [_json_schema(part) for part in schema["allOf"]]
    if "items" in schema:
        result["items"] = _json_schema(schema["items"])
    if "properties" in schema:
        result["properties"] = {_property(key): _json_schema(value) for key, value in schema["properties"].items()}
        result["required"] = [_property(key) for key in schema.get("required", [])]
    if schema.get("nullable"):
        result = {"anyOf": [result, {"type": "null"}]}
    if "description" in schema:
        result["description"] = schema["description"]
    return result


def _property(name: str) -> str:
    """Mark a name that is one of Python's keywords. It ends as `if_`, which quicktype would not write."""
    return name + "_keyword" if keyword.iskeyword(name) else name


def _finished(source: str) -> str:
    source = source.replace("_keyword: ", "_: ")
    # Other classes take only keywords, so that a new field cannot change what a positional argument means.
    options = "frozen=True" if "class ObjectRef:" in source else "frozen=True, kw_only=True"
    source = source.replace("@dataclass\n", f"@dataclass({options})\n").replace("(Enum):", "(OpenEnum):")
    # Printing an answer must not print a credential.
    source = re.sub(
        r"(?m)^(    (?:token|secret): .*) = None$", r"\1 = dataclasses.field(default=None, repr=False)", source
    )
    source = re.sub(r"(?m)^(    (?:token|secret): str)$", r"\1 = dataclasses.field(repr=False)", source)
    # Any object is true by default, so `if client.check(...)` would otherwise let everyone in.
    return source + "\n" + _TRUTH if "\n    allowed: bool\n" in source + "\n" else source
