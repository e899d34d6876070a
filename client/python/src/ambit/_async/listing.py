"""Iterates over a list that Ambit answers in pages."""

from collections.abc import AsyncIterator
from typing import Generic, NoReturn, TypeVar

from ambit._async.connection import AsyncConnection
from ambit._calls import Call
from ambit._pages import Page

T = TypeVar("T")


class AsyncListing(Generic[T]):
    """A list that has not been fetched yet. Each iteration starts afresh, and fetches each page as it reaches it."""

    def __init__(self, connection: AsyncConnection, call: Call, shape: type[list[T]]) -> None:
        self._connection, self._call, self._shape = connection, call, shape

    async def page(self, cursor: str | None = None) -> Page[T]:
        """Fetch the first page, or the one that the `next_cursor` of another names."""
        return await self._connection.page(self._call.at(cursor), self._shape)

    async def __aiter__(self) -> AsyncIterator[T]:
        cursor = None
        while True:
            page = await self.page(cursor)
            for item in page.items:
                yield item
            if page.next_cursor is None:
                return
            cursor = page.next_cursor

    def __bool__(self) -> NoReturn:
        # Otherwise a lookup that finds nothing would pass an `if`.
        raise TypeError("A listing is neither true nor false before it is fetched. Iterate over it, or fetch a page.")
