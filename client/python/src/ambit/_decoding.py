"""Turns JSON into the generated types. Unknown fields are ignored, so that a later server's answers still parse."""

import dataclasses
from collections.abc import Callable
from datetime import datetime
from enum import Enum
from functools import cache
from types import NoneType
from typing import Any, TypeAlias, TypeVar, cast, get_args, get_origin, get_type_hints

T = TypeVar("T")
_Decoder: TypeAlias = Callable[[object], object]


def decode(shape: type[T], value: object) -> T:
    """Return parsed JSON as a type, or raise ValueError if it is not of that type."""
    return cast(T, _decoder(cast(object, shape))(value))


@cache
def _decoder(shape: object) -> _Decoder:
    origin, arguments = get_origin(shape), get_args(shape)
    if shape is Any or shape is object:
        return lambda value: value
    if NoneType in arguments:
        (present,) = (_decoder(argument) for argument in arguments if argument is not NoneType)
        return lambda value: None if value is None else present(value)
    if origin is list:
        item = _decoder(arguments[0])
        return lambda value: [item(each) for each in _exactly(list, value)]
    if origin is dict:
        item = _decoder(arguments[1])
        return lambda value: {key: item(each) for key, each in _exactly(dict, value).items()}
    if shape is datetime:
        return lambda value: datetime.fromisoformat(_exactly(str, value))
    if isinstance(shape, type):
        if issubclass(shape, Enum):
            return lambda value: shape(_exactly(str, value))
        if dataclasses.is_dataclass(shape):
            return _dataclass_decoder(shape)
        if shape in (str, int, bool):
            return lambda value: _exactly(shape, value)
    raise TypeError(f"The client cannot decode the type {shape}.")


def _dataclass_decoder(shape: type) -> _Decoder:
    # A field that is named for one of Python's keywords, such as `if_`, has no underscore in JSON.
    fields = [(name, name.removesuffix("_"), _decoder(hint)) for name, hint in get_type_hints(shape).items()]

    def decode_fields(value: object) -> object:
        found = _exactly(dict, value)
        return shape(**{name: decoder(found.get(key)) for name, key, decoder in fields})

    return decode_fields


def _exactly(kind: type[T], value: object) -> T:
    if type(value) is not kind:
        raise ValueError(f"expected {kind.__name__}, found {type(value).__name__}")
    return value
