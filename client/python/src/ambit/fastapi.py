"""The FastAPI dependency that guards a route with a permission. A handler behind it runs only after Ambit has said yes.

This module needs FastAPI, which the extra `ambit-client[fastapi]` installs.
"""

import logging
import re
from collections.abc import Awaitable, Callable, Mapping
from dataclasses import dataclass, replace
from enum import Enum
from typing import Annotated, NamedTuple, Self, TypeAlias, TypeVar

from fastapi import Depends, FastAPI, HTTPException, Request
from fastapi.responses import JSONResponse

from ambit import AmbitError, AsyncAmbit, ObjectRef, UnavailableError

__all__ = ["Guard", "Identity", "Refusal", "handle_refusals"]

T = TypeVar("T")
_Dependency: TypeAlias = Callable[..., T | Awaitable[T]]

# Ambit's limits on IDs, in bytes.
_MAX_ID, _MAX_TENANT_ID = 256, 64

_log = logging.getLogger(__name__)


class Identity(NamedTuple):
    """Whom your own authentication has signed in, and in which tenant."""

    tenant_id: str
    user_id: str


class Refusal(HTTPException):
    """The guard's answer to a request that may not go on. Its `detail` has a code and a message.

    - 401: nobody is signed in.
    - 403: Ambit said no.
    - 500: the route or the client is set up wrongly, as with an unknown permission or a revoked key.
    - 503: Ambit could not answer.
    """

    def __init__(self, status: int, code: str, message: str) -> None:
        super().__init__(status, {"code": code, "message": message}, {"Retry-After": "1"} if status == 503 else None)


def handle_refusals(app: FastAPI) -> None:
    """Make an app answer a refusal with `{"error": {"code", "message"}}`, where FastAPI would write `detail`."""

    @app.exception_handler(Refusal)
    async def answer(_: Request, refusal: Refusal) -> JSONResponse:
        return JSONResponse({"error": refusal.detail}, refusal.status_code, refusal.headers)


async def _no_values() -> None:
    return None


@dataclass(frozen=True)
class Guard:
    """Makes dependencies for routes. Each returns the Identity that it let in, and logs the cause of a 5xx."""

    ambit: AsyncAmbit
    """The client that asks, for which a check key is enough."""
    identify: _Dependency[Identity | None]
    """A dependency of your own, which returns None if nobody is signed in."""
    values: _Dependency[Mapping[str, object] | None] = _no_values
    """A dependency that returns the request's values for the model's conditions."""

    def given(self, values: _Dependency[Mapping[str, object] | None]) -> Self:
        """Return a guard that tells the model's conditions what a dependency returns, such as `{"ip": address}`."""
        return replace(self, values=values)

    def require(self, permission: str) -> Callable[..., Awaitable[Identity]]:
        """Let in those who have a permission on the tenant."""
        return self._dependency(permission, lambda _: None)

    def require_on(self, permission: str, resource_type: str, parameter: str) -> Callable[..., Awaitable[Identity]]:
        """Let in those who have a permission on the object of a type whose ID is a parameter of the route's path."""

        def resource_of(request: Request) -> ObjectRef:
            if not resource_type or parameter not in request.path_params:
                _log.error("The guard of %s needs a resource type and the path parameter %r.", permission, parameter)
                raise _misconfigured()
            return ObjectRef(resource_type, str(request.path_params[parameter]))

        return self._dependency(permission, resource_of)

    def _dependency(
        self, permission: str, resource_of: Callable[[Request], ObjectRef | None]
    ) -> Callable[..., Awaitable[Identity]]:
        name = permission.value if isinstance(permission, Enum) else permission

        async def enforce(
            request: Request,
            identity: Annotated[Identity | None, Depends(self.identify)],
            values: Annotated[Mapping[str, object] | None, Depends(self.values)],
        ) -> Identity:
            resource = resource_of(request)
            if identity is None or not identity.user_id:
                raise Refusal(401, "unauthenticated", "Sign in first.")
            try:
                allowed = _can_ask(identity, resource) and await self.ambit.in_tenant(identity.tenant_id).check(
                    name, user_id=identity.user_id, resource=resource, context=values
                )
            except UnavailableError as error:
                _log.error("Ambit could not check %s: %s", name, error)
                raise Refusal(503, "unavailable", "Access cannot be checked just now. Try again.") from error
            except AmbitError as error:
                _log.error("The guard of %s is set up wrongly: %s", name, error)
                raise _misconfigured() from error
            if not allowed:
                raise Refusal(403, "forbidden", f"This needs the permission {name}.")
            return identity

        return enforce


def _can_ask(identity: Identity, resource: ObjectRef | None) -> bool:
    """Be false for text that is no ID in Ambit. Visitors can send such text, so it is a denial and not a fault."""
    return (
        _is_id(identity.tenant_id, _MAX_TENANT_ID)
        and _is_id(identity.user_id, _MAX_ID)
        and (resource is None or _is_id(resource.id, _MAX_ID))
    )


def _is_id(text: str | None, limit: int) -> bool:
    if not text or re.search(r"[\x00-\x1f\x7f-\x9f\ud800-\udfff]", text):
        return False
    return len(text.encode()) <= limit


def _misconfigured() -> Refusal:
    return Refusal(500, "internal", "Access cannot be checked.")
