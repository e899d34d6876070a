"""Describes a call of a route, and who makes it, and writes the two as an HTTP request."""

import dataclasses
import json
import math
import re
import uuid
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Self

import httpx

from ambit._encoding import JSON, escape_id, query_string, utf8
from ambit.errors import InvalidError

_WORKBOOK = b"application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


@dataclass(frozen=True)
class Call:
    """One call of a route. Every attempt at it sends the same request."""

    method: str
    path: str
    query: Mapping[str, object] = field(default_factory=dict)
    body: dict[str, JSON] | None = field(default=None, repr=False)
    table: bytes | str | None = field(default=None, repr=False)
    """The contents of a file to import, which are sent in place of a JSON body."""
    idempotency_key: str | None = None
    """Every change has one, and no other call does."""
    public: bool = False
    """The route takes no credential."""
    wait: float | None = None
    """The seconds for which Ambit may hold the request, which are added to its timeout."""

    @property
    def repeatable(self) -> bool:
        """Whether a second attempt is harmless. It is not for an audited check, which would be recorded twice."""
        body = self.body or {}
        checks = body.get("checks")
        questions = checks if isinstance(checks, list) else [body]
        return not any(isinstance(question, dict) and question.get("audit") for question in questions)

    def at(self, cursor: str | None) -> Self:
        """Return the call for the page that a cursor names. A lookup takes the cursor in its body."""
        if self.body is None:
            return dataclasses.replace(self, query={**self.query, "cursor": cursor})
        return dataclasses.replace(self, body={**self.body, "cursor": cursor}) if cursor else self


def key_for(given: str | None) -> str:
    """Return the caller's idempotency key, or a random one."""
    if given is None:
        return str(uuid.uuid4())
    if not re.fullmatch(r"[!-~]{1,255}", given):
        raise InvalidError("idempotency_key must be 1 to 255 visible ASCII characters.")
    return given


@dataclass(frozen=True, kw_only=True)
class Settings:
    """What one client adds to each of its calls."""

    url: str
    authorization: bytes = field(repr=False)
    timeout: float
    retries: int
    tenant: str | None = None
    """The header's value, which is percent-encoded. So is the actor's."""
    actor: str | None = None
    on_pending: Callable[[str], object] | None = None

    def __post_init__(self) -> None:
        if not 0 < self.timeout < math.inf:
            raise InvalidError(f"timeout must be a positive number of seconds, and is {self.timeout}.")
        if self.retries < 0:
            raise InvalidError(f"retries must not be negative, and is {self.retries}.")

    def in_tenant(self, tenant_id: str) -> Self:
        return dataclasses.replace(self, tenant=escape_id(tenant_id, "The tenant's ID"))

    def acting_as(self, user_id: str) -> Self:
        return dataclasses.replace(self, actor=escape_id(user_id, "The actor's ID"))

    def request(self, call: Call) -> httpx.Request:
        headers: dict[bytes, bytes] = {}
        if not call.public:
            headers[b"Authorization"] = self.authorization
            named = {b"Ambit-Tenant": self.tenant, b"Ambit-Actor": self.actor, b"Idempotency-Key": call.idempotency_key}
            headers |= {name: value.encode() for name, value in named.items() if value is not None}
        content = None
        if call.body is not None:
            content = utf8(json.dumps(call.body, ensure_ascii=False, separators=(",", ":")))
            headers[b"Content-Type"] = b"application/json"
        elif call.table is not None:
            content = utf8(call.table) if isinstance(call.table, str) else call.table
            if not isinstance(content, bytes):
                raise InvalidError("table must be the contents of a file, as bytes or a string.")
            headers[b"Content-Type"] = _WORKBOOK if content.startswith(b"PK\x03\x04") else b"text/csv"
        url = self.url + call.path + query_string(call.query)
        timeout = httpx.Timeout(self.timeout, read=self.timeout + (call.wait or 0))
        try:
            return httpx.Request(
                call.method, url, headers=headers, content=content, extensions={"timeout": timeout.as_dict()}
            )
        except httpx.InvalidURL as error:
            raise InvalidError(f"The request cannot be sent: {error}.") from None


def base_url(url: str) -> str:
    """Return where Ambit listens, with no slash at the end. A refusal does not quote it, as it may hold a password."""
    try:
        parsed = httpx.URL(url)
    except httpx.InvalidURL:
        parsed = httpx.URL()
    if parsed.scheme not in ("http", "https") or not parsed.host or parsed.userinfo or "?" in url or "#" in url:
        raise InvalidError("url must be an address such as http://127.0.0.1:8080, with no user, query or fragment.")
    return str(parsed).rstrip("/")


def authorization(token: str) -> bytes:
    """Return the header for a token. It refuses any that httpx would refuse with an error that quotes it."""
    if not isinstance(token, str) or not token.strip() or not token.strip().isprintable():
        raise InvalidError("token must be a service key, an API key or a session token.")
    return b"Bearer " + token.strip().encode()
