"""Which failures are retried, and that a retry never makes a second change."""

import socket
from datetime import UTC, datetime, timedelta
from email.utils import format_datetime

import pytest
from proxy import DROP, STALL, Answer, refusal

from ambit import CheckRequest, InvalidError, UnavailableError


def keys(proxy):
    return [seen.headers["Idempotency-Key"] for seen in proxy.seen]


def test_a_retry_after_a_lost_answer_makes_one_change(acme, proxied, proxy):
    proxy.script.append(DROP)
    created = proxied.create_environment(name="With a generated ID")
    assert [seen.answer.headers.get("Idempotent-Replayed") for seen in proxy.seen] == [None, "true"]
    assert list(acme.list_environments()) == [created]

    proxy.script.append(DROP)
    proxied.delete_environment(created.id)
    assert list(acme.list_environments()) == []
    first, retry, second, second_retry = keys(proxy)
    assert first == retry != second == second_retry


def test_a_lost_token_is_answered_again(connect, proxied, proxy):
    proxy.script.append(DROP)
    session = proxied.create_session("ada")
    assert connect(token=session.token).get_me().credential.id == session.id


def test_a_change_that_timed_out_can_be_sent_again_with_its_key(acme, proxied, proxy):
    proxy.script += [STALL, STALL]
    with pytest.raises(UnavailableError, match="Timeout") as raised:
        proxied.with_options(timeout=0.2, retries=1).create_environment()
    sent = [proxy.arrivals.get(timeout=60).headers["Idempotency-Key"] for _ in range(2)]
    assert sent == [raised.value.idempotency_key] * 2
    assert [acme.create_environment(idempotency_key=sent[0])] == list(acme.list_environments())


def test_a_key_names_one_request(acme, tenant_id):
    key = tenant_id
    assert acme.create_environment(idempotency_key=key) == acme.create_environment(idempotency_key=key)
    with pytest.raises(InvalidError) as raised:
        acme.create_environment(name="Another", idempotency_key=key)
    assert raised.value.code == "idempotency_mismatch"


@pytest.mark.parametrize("failure", [DROP, Answer(502), refusal(503, "unavailable"), Answer(504)])
def test_a_check_is_retried_without_a_key(proxied, proxy, failure):
    proxy.script += [failure, failure]
    assert proxied.check("billing.view", user_id="ada", audit=False)
    assert keys(proxy) == [None] * 3


def test_an_audited_check_is_not_retried(proxied, proxy):
    checks = [CheckRequest(permission="billing.view", user_id="ada", audit=audit) for audit in (None, True)]
    for ask in [
        lambda: proxied.check("billing.view", user_id="ada", audit=True),
        lambda: proxied.explain_check("billing.view", user_id="ada", audit=True),
        lambda: proxied.check_bulk(checks),
    ]:
        proxy.script.append(DROP)
        with pytest.raises(UnavailableError):
            ask()
    assert len(proxy.seen) == 3


@pytest.mark.parametrize(("retries", "attempts"), [(None, 3), (0, 1), (4, 5)])
def test_retries_are_bounded(proxied, proxy, retries, attempts):
    proxy.script += [refusal(503, "unavailable")] * 9
    with pytest.raises(UnavailableError) as raised:
        proxied.with_options(retries=retries).get_me()
    assert (raised.value.code, len(proxy.seen)) == ("unavailable", attempts)


def test_pauses_grow_and_vary_while_there_is_no_connection(connect, pauses):
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        with pytest.raises(UnavailableError, match="ConnectError"):
            connect(f"http://127.0.0.1:{deaf.getsockname()[1]}", retries=7).get_me()
    for pause, most in zip(pauses, [0.25, 0.5, 1, 2, 4, 4, 4], strict=True):
        assert most / 2 <= pause <= most
    assert len(set(pauses)) == 7


def test_retry_after_is_honoured(proxied, proxy, pauses):
    proxy.script += [Answer(503, headers={"Retry-After": value}) for value in ("7", "soon")]
    proxied.get_me()
    assert [int(pause) for pause in pauses] == [7, 0]

    for too_long in ("3600", format_datetime(datetime.now(UTC) + timedelta(days=1), usegmt=True)):
        proxy.script.append(Answer(503, headers={"Retry-After": too_long}))
        with pytest.raises(UnavailableError):
            proxied.get_me()
