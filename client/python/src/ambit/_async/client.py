"""The client itself: its credential, its tenant and actor, and the following of the feed."""

import copy
from collections.abc import AsyncIterator, Callable
from dataclasses import replace
from typing import Literal, Self

import httpx

from ambit._async.connection import AsyncConnection
from ambit._async.routes import AsyncRoutes
from ambit._calls import Settings, authorization, base_url
from ambit._pages import EventPage
from ambit.errors import InvalidError

# A backend checks on each of its own requests, so every connection is kept for the next.
_LIMITS = httpx.Limits(max_connections=100, max_keepalive_connections=100)


class AsyncAmbit(AsyncRoutes):
    """Calls Ambit with one credential. Pass IDs as they are: the client encodes them. Nothing is cached.

    A client never changes, so make one and share it. The copies that `in_tenant`, `acting_as` and `with_options`
    return are cheap, and use the same connections.
    """

    def __init__(
        self,
        url: str,
        token: str,
        *,
        timeout: float = 10,
        retries: int = 2,
        transport: httpx.AsyncBaseTransport | None = None,
    ) -> None:
        """Make a client, without making a request.

        Args:
            url: Where Ambit listens, such as http://127.0.0.1:8080, without /api/v1.
            token: A service key, an API key or a session token.
            timeout: The seconds for which an attempt waits to connect, to send, or for more of the answer.
            retries: How many more attempts may follow no connection, a timeout, or a 502, 503 or 504.
            transport: It sends the requests, if you need your own TLS settings or tracing.
        """
        settings = Settings(url=base_url(url), authorization=authorization(token), timeout=timeout, retries=retries)
        self._connection = AsyncConnection(httpx.AsyncClient(transport=transport, limits=_LIMITS), settings)

    def in_tenant(self, tenant_id: str) -> Self:
        """Return a client that works in a tenant. An empty ID raises InvalidError."""
        return self._with(self._connection.settings.in_tenant(tenant_id))

    def acting_as(self, user_id: str) -> Self:
        """Return a client that acts for a person, with their rights only. It needs an admin service key.

        An empty ID raises InvalidError, so that a missing user never gets the key's own rights.
        """
        return self._with(self._connection.settings.acting_as(user_id))

    def with_options(
        self,
        *,
        timeout: float | None = None,
        retries: int | None = None,
        on_pending: Callable[[str], object] | None = None,
    ) -> Self:
        """Return a client with other options. Those that are not given stay as they are.

        `on_pending` is called with the request's ID for each change that Ambit answers with 202. Such a change has
        succeeded, but checks in its tenant may raise UnavailableError until SpiceDB has taken it.
        """
        old = self._connection.settings
        return self._with(
            replace(
                old,
                timeout=old.timeout if timeout is None else timeout,
                retries=old.retries if retries is None else retries,
                on_pending=on_pending or old.on_pending,
            )
        )

    async def follow_events(
        self,
        *,
        cursor: str | None = None,
        from_: Literal["start", "now"] | None = None,
        wait: float = 25,
        page_size: int | None = None,
    ) -> AsyncIterator[EventPage]:
        """Yield the pages of the feed as events happen, without end. Only an error that outlasts the retries ends it.

        Handle a page's events and then store its `next_cursor`. A page may have a new cursor and no events.

        Args:
            cursor: A stored `next_cursor`, after which to resume.
            from_: Where to begin if there is no cursor: at the oldest event, which is the default, or after the newest.
            wait: The seconds, at most 60, for which Ambit holds each request while there is no event.
            page_size: The most events on a page.
        """
        if wait <= 0:
            raise InvalidError("wait must be more than 0 seconds. To fetch one page at once, call list_events.")
        if not cursor:
            # This request does not wait, because a retry of one that did would begin at a later "now".
            page = await self.list_events(from_=from_, page_size=page_size)
            cursor = page.next_cursor
            yield page
        while True:
            page = await self.list_events(cursor=cursor, wait=wait, page_size=page_size)
            if page.events or page.next_cursor != cursor:
                cursor = page.next_cursor
                yield page

    async def aclose(self) -> None:
        """Close the connections of this client, which are also those of its copies."""
        await self._connection.http.aclose()

    async def __aenter__(self) -> Self:
        return self

    async def __aexit__(self, *_: object) -> None:
        await self.aclose()

    def __repr__(self) -> str:
        settings = self._connection.settings
        return f"{type(self).__name__}(url={settings.url!r}, tenant={settings.tenant!r}, actor={settings.actor!r})"

    def _with(self, settings: Settings) -> Self:
        scoped = copy.copy(self)
        scoped._connection = AsyncConnection(self._connection.http, settings)
        return scoped
