"""Sends calls, tries them again where that is safe, and returns what they answer."""

from asyncio import sleep
from collections.abc import AsyncIterator, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import TypeVar

import httpx

from ambit._answers import Envelope, failure, require_media_type, unanswered
from ambit._calls import Call, Settings
from ambit._pages import EventPage, Page
from ambit._retries import pause_after
from ambit.errors import AmbitError, UnavailableError
from ambit.models import AuditEvent, FeedMeta, ListMeta, Pending

T = TypeVar("T")


@dataclass(frozen=True)
class AsyncConnection:
    """A pool of HTTP connections, which the copies of a client share, and the settings of one copy."""

    http: httpx.AsyncClient
    settings: Settings

    async def fetch(self, call: Call, shape: type[T]) -> T:
        with self._reporting(call):
            return self._data(await self._send(call), shape)

    async def fetch_each(self, call: Call, shape: type[list[T]], asked: int) -> list[T]:
        """Return the answers to a list of questions or operations, which must have one answer each."""
        with self._reporting(call):
            answers = self._data(await self._send(call), shape)
            if len(answers) != asked:
                raise UnavailableError(f"A request with {asked} items got {len(answers)} answers.")
            return answers

    async def remove(self, call: Call) -> None:
        with self._reporting(call):
            response = await self._send(call)
            if response.status_code != httpx.codes.NO_CONTENT:
                self._data(response, Pending)

    async def page(self, call: Call, shape: type[list[T]]) -> Page[T]:
        with self._reporting(call):
            envelope = Envelope(await self._send(call))
        meta = envelope.part("meta", ListMeta)
        return Page(items=envelope.part("data", shape), next_cursor=meta.next_cursor or None, total=meta.total)

    async def events(self, call: Call) -> EventPage:
        with self._reporting(call):
            envelope = Envelope(await self._send(call))
        events, meta = envelope.part("data", list[AuditEvent]), envelope.part("meta", FeedMeta)
        return EventPage(events=events, next_cursor=meta.next_cursor, has_more=meta.has_more)

    async def text(self, call: Call, media_type: str) -> str:
        with self._reporting(call):
            response = await self._send(call)
        require_media_type(response, media_type)
        return response.text

    async def download(self, call: Call, media_type: str) -> AsyncIterator[bytes]:
        """Yield an answer as it arrives. Once it has begun, a failure is raised and not retried."""
        with self._reporting(call):
            response = await self._send(call, stream=True)
            try:
                require_media_type(response, media_type)
                async for chunk in response.aiter_bytes():
                    yield chunk
            finally:
                await response.aclose()

    def _data(self, response: httpx.Response, shape: type[T]) -> T:
        envelope = Envelope(response)
        data = envelope.part("data", shape)
        if response.status_code == httpx.codes.ACCEPTED and self.settings.on_pending:
            self.settings.on_pending(envelope.request_id)
        return data

    async def _send(self, call: Call, *, stream: bool = False) -> httpx.Response:
        """Return a successful answer. It has been read to its end, unless it is a stream."""
        request = self.settings.request(call)
        retries = self.settings.retries if call.repeatable else 0
        attempt = 0
        while True:
            outcome = await self._attempt(request, stream)
            if isinstance(outcome, httpx.Response) and outcome.is_success:
                return outcome
            pause = pause_after(attempt, outcome) if attempt < retries else None
            if pause is None:
                raise failure(outcome) if isinstance(outcome, httpx.Response) else outcome
            await sleep(pause)
            attempt += 1

    async def _attempt(self, request: httpx.Request, stream: bool) -> httpx.Response | httpx.RequestError:
        try:
            # Ambit never redirects, and following a proxy's redirect could turn a DELETE into a GET.
            response = await self.http.send(request, stream=stream, follow_redirects=False)
            if not response.is_success:
                await response.aread()
        except httpx.RequestError as error:
            return error
        return response

    @contextmanager
    def _reporting(self, call: Call) -> Iterator[None]:
        """Raise the failures of httpx as the client's own, and tell each failure the key of its change."""
        try:
            try:
                yield
            except httpx.RequestError as cause:
                raise unanswered(self.settings.url, cause) from cause
        except AmbitError as error:
            error.idempotency_key = call.idempotency_key
            raise
