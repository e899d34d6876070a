"""The Python client of Ambit's HTTP API.

`Ambit` is the synchronous client, and `AsyncAmbit` has the same methods for asyncio. The types of their answers are in
`ambit.models`, the changes that a batch can hold are in `ambit.operations`, and the route guard is in `ambit.fastapi`.
"""

from ambit import models, operations
from ambit._async.client import AsyncAmbit
from ambit._async.listing import AsyncListing
from ambit._encoding import OMIT, Omit
from ambit._pages import EventPage, Page
from ambit._sql import ArrayColumn, Columns, Placeholders, Where, filter_to_sql
from ambit._sync.client import Ambit
from ambit._sync.listing import Listing
from ambit._webhooks import verify_webhook
from ambit.errors import (
    AmbitError,
    ConflictError,
    CursorExpiredError,
    ForbiddenError,
    InvalidError,
    NotFoundError,
    UnauthenticatedError,
    UnavailableError,
    WebhookError,
)
from ambit.models import CheckRequest, NewOwner, ObjectRef

__all__ = [
    "OMIT",
    "Ambit",
    "AmbitError",
    "ArrayColumn",
    "AsyncAmbit",
    "AsyncListing",
    "CheckRequest",
    "Columns",
    "ConflictError",
    "CursorExpiredError",
    "EventPage",
    "ForbiddenError",
    "InvalidError",
    "Listing",
    "NewOwner",
    "NotFoundError",
    "ObjectRef",
    "Omit",
    "Page",
    "Placeholders",
    "UnauthenticatedError",
    "UnavailableError",
    "WebhookError",
    "Where",
    "filter_to_sql",
    "models",
    "operations",
    "verify_webhook",
]
