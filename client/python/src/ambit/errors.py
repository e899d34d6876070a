"""The classes of failure. A denied check is not a failure: it is a decision that is false."""

import re
from collections.abc import Sequence

from ambit.models import ErrorDetail


class AmbitError(Exception):
    """Any failure of the client. `status`, `code` and `request_id` are None unless Ambit itself answered with it."""

    def __init__(
        self,
        message: str,
        *,
        status: int | None = None,
        code: str | None = None,
        details: Sequence[ErrorDetail] = (),
        request_id: str | None = None,
    ) -> None:
        super().__init__(message)
        self.message = message
        """What to do, for people."""
        self.status = status
        """The HTTP status."""
        self.code = code
        """Stable, for programs."""
        self.details = list(details)
        """The fields that are at fault."""
        self.request_id = request_id
        """It finds the request in Ambit's log."""
        self.idempotency_key: str | None = None
        """The key with which a change was sent. Sending the change again with this key cannot make it twice."""

    @property
    def operation_index(self) -> int | None:
        """The position, counting from 0, of the operation that made a batch fail."""
        named = re.match(r"operations\[(\d+)\]", self.message)
        return int(named[1]) if named else None

    def __str__(self) -> str:
        if self.status is None:
            return self.message
        return f"{self.message} ({self.status} {self.code}, request {self.request_id})"


class InvalidError(AmbitError):
    """The request can never succeed as it is: the client refused to send it, or Ambit answered 400, 405, 413 or 422.

    A 404 with the code `no_route` is also invalid, so that a wrong URL does not pass for "it is already gone".
    """


class UnauthenticatedError(AmbitError):
    """The token is unknown, revoked or expired (401 and 429)."""


class ForbiddenError(AmbitError):
    """The caller may not do this (403)."""


class NotFoundError(AmbitError):
    """Ambit says that the object does not exist (404)."""


class ConflictError(AmbitError):
    """The current state does not allow the change, as when a create is repeated (409)."""


class CursorExpiredError(AmbitError):
    """The feed no longer has the events after this cursor (410). Read the current state, and follow it afresh."""


class UnavailableError(AmbitError):
    """The answer is unknown: a 5xx, a timeout, no connection, or an answer that is not Ambit's.

    A change may or may not have been made.
    """


class WebhookError(AmbitError):
    """The request is not a recent delivery that was signed with the webhook's secret."""
