"""The manual's examples run, against a server that has the demo's tenant."""

import asyncio
import os
import sqlite3
from contextlib import closing
from types import SimpleNamespace

import httpx
import manual
import pytest
from proxy import Answer, Proxy


class StoredError(Exception):
    """Ends the example's endless loop when it stores a cursor."""


def test_the_examples_run(capsys, monkeypatch):
    names = {}
    exec(manual.program().replace("http://127.0.0.1:8080", os.environ["AMBIT_DEMO_URL"]), names)
    page = SimpleNamespace(**names)
    assert capsys.readouterr().out == "allowed\nkim member\nsales-bot\noperation 1 failed\n"

    with closing(sqlite3.connect(":memory:")) as db:
        db.execute("CREATE TABLE agents (tenant_id, id, environment_id, assessment_id)")
        agents = [("acme", "sales-bot", "staging"), ("acme", "billing-bot", "production"), ("other", "bot", "staging")]
        db.executemany("INSERT INTO agents VALUES (?, ?, ?, NULL)", agents)
        assert page.visible_agents(db, "acme", "jdoe") == ["sales-bot"]

    with page.ambit, Proxy("") as receiver:
        receiver.script.append(Answer(204))
        monkeypatch.setenv("AMBIT_WEBHOOK_SECRET", page.acme.create_webhook(receiver.url, event_types=["app.*"]).secret)
        cursor = page.ambit.list_events(from_="now").next_cursor
        page.acme.create_audit_event("app.restarted")
        delivery = receiver.arrivals.get(timeout=60)

        def store(next_cursor):
            raise StoredError(next_cursor)

        with pytest.raises(StoredError):
            page.follow(cursor, store)
        assert capsys.readouterr().out == "acme app.restarted\n"

    async def visit():
        visitor = httpx.AsyncClient(transport=httpx.ASGITransport(page.app), base_url="http://127.0.0.1")
        async with page.guard.ambit, visitor:
            return [
                await visitor.post("/agents/sales-bot/restart", headers={"X-User": "jdoe"}),
                await visitor.post("/agents/billing-bot/restart", headers={"X-User": "jdoe"}),
                await visitor.post("/agents/sales-bot/restart"),
                await visitor.post("/ambit-events", headers=dict(delivery.headers), content=delivery.body),
                await visitor.post("/ambit-events", content=delivery.body),
            ]

    assert [response.status_code for response in asyncio.run(visit())] == [200, 403, 401, 204, 400]
    assert capsys.readouterr().out == "app.restarted\n"
