"""The route guard lets a handler run only after Ambit has said yes."""

import asyncio
import os
from typing import Annotated

import httpx
import pytest
from fastapi import Depends, FastAPI, Request
from permissions import Permission
from proxy import DROP, Answer, refusal

from ambit import AsyncAmbit
from ambit.fastapi import Guard, Identity, handle_refusals


def guarded_app(ambit, tenant_id, handled):
    def identify(tenant: str = tenant_id, user: str | None = None):
        return None if user is None else Identity(tenant, user)

    async def network(request: Request):
        return {"ip": request.headers["X-Address"]}

    guard, app = Guard(ambit, identify), FastAPI()
    for path, dependency in {
        "/billing": guard.require(Permission.BILLING_VIEW),
        "/docs/{id:path}": guard.require_on("doc.update", "doc", "id"),
        "/numbered/{id:int}": guard.require_on("doc.update", "doc", "id"),
        "/export": guard.given(network).require("doc.export"),
        "/misspelt": guard.require("doc.veiw"),
        "/unnamed/{other}": guard.require_on("doc.update", "doc", "id"),
        "/untyped/{id}": guard.require_on("doc.update", "", "id"),
    }.items():

        @app.get(path)
        def handler(identity: Annotated[Identity, Depends(dependency)]):
            handled.append(identity)

    return app


@pytest.fixture
def visit(admin, tenant_id, proxy):
    """Send a request to a guarded app, and require that its handler ran only if the answer is 200."""
    acme = admin.in_tenant(tenant_id)
    acme.create_user(id="kim")
    acme.create_user(id="eli", role="editor")
    for id, owner in [("a/b é", "kim"), ("7", "kim"), ("plan", "ada")]:
        acme.create_resource("doc", id=id, owner_id=owner)

    async def send(path, token=os.environ["AMBIT_CHECK_KEY"], address="", plain=False, **query):
        handled = []
        async with AsyncAmbit(proxy.url, token, retries=0) as ambit:
            app = guarded_app(ambit, tenant_id, handled)
            if not plain:
                handle_refusals(app)
            async with httpx.AsyncClient(transport=httpx.ASGITransport(app), base_url="http://127.0.0.1") as visitor:
                response = await visitor.get(path, params=query, headers={"X-Address": address})
        assert handled == ([(tenant_id, query["user"])] if response.status_code == 200 else [])
        return response

    return lambda path, **options: asyncio.run(send(path, **options))


def test_the_guard_follows_ambits_decision(visit):
    assert visit("/billing", user="ada").status_code == 200
    assert visit("/docs/a%2Fb%20%C3%A9", user="kim").status_code == 200
    assert visit("/numbered/7", user="kim").status_code == 200
    assert visit("/docs/plan", user="kim").status_code == 403
    assert visit("/export", user="eli", address="10.1.2.3").status_code == 200
    assert visit("/export", user="eli", address="192.0.2.1").status_code == 403
    assert visit("/billing").status_code == visit("/billing", user="").status_code == 401


def test_a_refusal_says_what_it_needs(visit):
    expected = {"code": "forbidden", "message": "This needs the permission billing.view."}
    for plain, key in [(False, "error"), (True, "detail")]:
        response = visit("/billing", user="kim", plain=plain)
        assert (response.status_code, response.json()) == (403, {key: expected})


def test_text_that_is_no_id_is_denied_without_asking(visit, proxy):
    for path in ("/docs/", "/docs/%00", "/docs/%C2%85", "/docs/" + "é" * 129):
        assert visit(path, user="ada").status_code == 403
    for identity in ({"user": "a\tb"}, {"user": "ada", "tenant": ""}, {"user": "ada", "tenant": "x" * 65}):
        assert visit("/billing", **identity).status_code == 403
    assert proxy.seen == []


def test_a_wrong_set_up_is_a_500_whose_cause_is_logged(visit, caplog):
    for path, options, cause in [
        ("/misspelt", {}, "422 invalid"),
        ("/unnamed/plan", {}, "path parameter 'id'"),
        ("/untyped/plan", {}, "resource type"),
        ("/billing", {"token": "revoked"}, "401 unauthenticated"),
    ]:
        response = visit(path, user="ada", **options)
        assert (response.status_code, response.json()["error"]["code"]) == (500, "internal")
        assert cause in caplog.messages[-1]


@pytest.mark.parametrize("failure", [DROP, refusal(503, "unavailable"), Answer(200, b"OK"), Answer(404)])
def test_no_answer_is_a_503(visit, proxy, failure):
    proxy.script.append(failure)
    response = visit("/billing", user="ada")
    assert (response.status_code, response.headers["Retry-After"]) == (503, "1")
