"""The fixtures. test/apps/python_test.go starts the servers, and names them in the environment."""

import asyncio
import os
import uuid
from contextlib import ExitStack

import pytest
from blocking import Blocking
from proxy import Proxy

from ambit import Ambit, AsyncAmbit, NewOwner


@pytest.fixture(params=["sync", "asyncio"])
def connect(request):
    """Make clients. A test that uses this runs once with Ambit and once with AsyncAmbit."""
    with ExitStack() as stack:
        runner = stack.enter_context(asyncio.Runner())

        def connect(url=os.environ["AMBIT_URL"], token=os.environ["AMBIT_SERVICE_KEY"], **options):
            if request.param == "sync":
                return stack.enter_context(Ambit(url, token, **options))
            client = AsyncAmbit(url, token, **options)
            stack.callback(lambda: runner.run(client.aclose()))
            return Blocking(client, runner)

        yield connect


@pytest.fixture(scope="session")
def admin():
    with Ambit(os.environ["AMBIT_URL"], os.environ["AMBIT_SERVICE_KEY"]) as client:
        yield client


@pytest.fixture
def tenant_id(admin):
    """A new tenant, whose owner is ada."""
    return admin.create_tenant(id=uuid.uuid4().hex, owner=NewOwner(id="ada")).id


@pytest.fixture
def acme(connect, tenant_id):
    return connect().in_tenant(tenant_id)


@pytest.fixture
def proxy():
    with Proxy(os.environ["AMBIT_URL"]) as running:
        yield running


@pytest.fixture
def proxied(connect, proxy, tenant_id, pauses):
    """A client in the tenant whose requests pass through the proxy."""
    return connect(proxy.url).in_tenant(tenant_id)


@pytest.fixture
def pauses(monkeypatch):
    """Record the pauses between attempts, in place of sleeping."""
    taken = []

    async def take(seconds):
        taken.append(seconds)

    monkeypatch.setattr("ambit._sync.connection.sleep", taken.append)
    monkeypatch.setattr("ambit._async.connection.sleep", take)
    return taken
