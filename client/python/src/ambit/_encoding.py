"""Turns a method's arguments into paths, queries and JSON, and refuses those that cannot be sent as they are."""

import dataclasses
import math
from collections.abc import Mapping, Sequence
from datetime import UTC, datetime
from enum import Enum
from typing import Final, TypeAlias
from urllib.parse import quote

from ambit.errors import InvalidError

JSON: TypeAlias = bool | int | float | str | list["JSON"] | dict[str, "JSON"] | None


class Omit(Enum):
    """The type of `OMIT`."""

    OMIT = "omit"

    def __repr__(self) -> str:
        return "OMIT"


OMIT: Final = Omit.OMIT
"""Leaves a field out of a request. It is the default of the few fields for which None is sent as `null`."""


def utf8(text: str) -> bytes:
    try:
        return text.encode()
    except UnicodeEncodeError:
        raise InvalidError("IDs, names and other text must be valid Unicode, with no lone surrogates.") from None


def escape_id(id: object, what: str) -> str:
    """Percent-encode an ID for a path or a header."""
    if not isinstance(id, str) or not id:
        raise InvalidError(f"{what} must be a string that is not empty.")
    return quote(utf8(id), safe="")


def route_path(template: str, *ids: str) -> str:
    """Fill each `{}` of a route with an ID."""
    segments = [escape_id(id, f"Each ID in {template}") for id in ids]
    # Encoding the dots would not do, because some proxies decode them and then take them for steps in the path.
    if "." in segments or ".." in segments:
        raise InvalidError(f'The IDs "." and ".." cannot be sent in {template}: they would name another route.')
    return template.format(*segments)


def query_string(parameters: Mapping[str, object]) -> str:
    pairs = []
    for name, value in json_body(parameters).items():
        if name.endswith("_id"):
            # Ambit ignores an empty parameter, so an empty ID would widen the list to everyone's.
            text = escape_id(value, name)
        else:
            text = quote(utf8(str(value).lower() if isinstance(value, bool) else str(value)), safe="")
        pairs.append(f"{name}={text}")
    return "?" + "&".join(pairs) if pairs else ""


def duration(seconds: float | None) -> str | None:
    if seconds is None:
        return None
    if not 0 <= seconds < math.inf:
        raise InvalidError(f"wait must be a number of seconds that is not negative, and is {seconds}.")
    return f"{math.ceil(seconds * 1000)}ms"


def json_body(fields: Mapping[str, object], nullable: Mapping[str, object] | None = None) -> dict[str, JSON]:
    """Make a JSON object. None leaves out one of `fields`, and is `null` for one of `nullable`."""
    given = {name: value for name, value in fields.items() if value is not None} | dict(nullable or {})
    return {name: _json(value, name) for name, value in given.items() if value is not OMIT}


def _json(value: object, name: str) -> JSON:
    match value:
        case Enum() if value is not OMIT:
            return _json(value.value, name)
        case float() if not math.isfinite(value):
            raise InvalidError(f"{name} must be a finite number.")
        case None | bool() | int() | float() | str():
            return value
        case datetime():
            if value.utcoffset() is None:
                raise InvalidError(f"{name} must have a time zone, as datetime.now(UTC) has.")
            return value.astimezone(UTC).isoformat()
        case Mapping() if all(isinstance(key, str) for key in value):
            return {key: _json(item, f"{name}.{key}") for key, item in value.items() if item is not OMIT}
        case Sequence() if not isinstance(value, bytes | bytearray):
            return [_json(item, f"{name}[{index}]") for index, item in enumerate(value)]
    if dataclasses.is_dataclass(value) and not isinstance(value, type):
        fields = {field.name.removesuffix("_"): getattr(value, field.name) for field in dataclasses.fields(value)}
        return _json({key: item for key, item in fields.items() if item is not None}, name)
    raise InvalidError(f"{name} is a {type(value).__name__} that cannot be sent as JSON.")
