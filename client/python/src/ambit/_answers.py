"""Reads Ambit's answers. Whatever is not in Ambit's format is an UnavailableError, whichever status it has."""

from typing import TypeVar

import httpx

from ambit import errors
from ambit._decoding import decode
from ambit.models import Error, Meta

T = TypeVar("T")

_ERRORS: dict[int, type[errors.AmbitError]] = {
    400: errors.InvalidError,
    401: errors.UnauthenticatedError,
    403: errors.ForbiddenError,
    404: errors.NotFoundError,
    405: errors.InvalidError,
    409: errors.ConflictError,
    410: errors.CursorExpiredError,
    413: errors.InvalidError,
    422: errors.InvalidError,
    429: errors.UnauthenticatedError,
}


class Envelope:
    """The JSON object of an answer that has been read to its end."""

    def __init__(self, response: httpx.Response) -> None:
        self._response = response
        try:
            self._parts = decode(dict[str, object], response.json())
        except (ValueError, RecursionError):
            raise foreign(response) from None
        self.request_id = self.part("meta", Meta).request_id

    def part(self, name: str, shape: type[T]) -> T:
        try:
            return decode(shape, self._parts.get(name))
        except ValueError as error:
            raise foreign(self._response) from error


def failure(response: httpx.Response) -> errors.AmbitError:
    """Return the error for an answer that is not a success."""
    try:
        envelope = Envelope(response)
        error = envelope.part("error", Error)
    except errors.UnavailableError as unreadable:
        return unreadable
    kind = errors.InvalidError if error.code == "no_route" else _ERRORS.get(response.status_code)
    return (kind or errors.UnavailableError)(
        error.message,
        status=response.status_code,
        code=error.code,
        details=error.details,
        request_id=envelope.request_id,
    )


def require_media_type(response: httpx.Response, expected: str) -> None:
    if response.headers.get("Content-Type", "").partition(";")[0].strip().lower() != expected:
        raise foreign(response)


def foreign(response: httpx.Response) -> errors.UnavailableError:
    server = response.url.netloc.decode()
    return errors.UnavailableError(f"{server} answered {response.status_code}, and not in Ambit's format.")


def unanswered(url: str, cause: httpx.RequestError) -> errors.UnavailableError:
    return errors.UnavailableError(f"No complete answer came from {url}: {cause!r}")
