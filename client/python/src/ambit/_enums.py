"""The base of the generated enums."""

from enum import StrEnum
from typing import Self


class OpenEnum(StrEnum):
    """An enum whose members equal their text, and which also takes the values that a later server adds."""

    @classmethod
    def _missing_(cls, value: object) -> Self | None:
        if not isinstance(value, str):
            return None
        unlisted = str.__new__(cls, value)
        unlisted._name_, unlisted._value_ = value.upper(), value
        return unlisted
