"""One page of a list, and one of the feed."""

from dataclasses import dataclass
from typing import Generic, TypeVar

from ambit.models import AuditEvent

T = TypeVar("T")


@dataclass(frozen=True, kw_only=True)
class Page(Generic[T]):
    """One page of a list."""

    items: list[T]
    next_cursor: str | None
    """It names the next page, and is None on the last."""
    total: int | None
    """How many items the whole list has. Lookups do not count."""


@dataclass(frozen=True, kw_only=True)
class EventPage:
    """One page of the feed, oldest first."""

    events: list[AuditEvent]
    next_cursor: str
    """Store it once the events are handled. The feed resumes from it with the first event after them."""
    has_more: bool
    """More events may be waiting already."""
