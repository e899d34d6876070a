"""The installed package has types that mypy enforces, and needs FastAPI only for the guard."""

import re
import shutil
import subprocess
import sys
from pathlib import Path

import manual
import permissions
from permissions import Permission

import ambit

# mypy must report each line that has a comment, with that code, and no other line.
PROGRAM = """
from ambit import Ambit, AsyncAmbit, CheckRequest
from ambit.fastapi import Guard
from permissions import Permission

async def use(client: Ambit, waiting: AsyncAmbit, guard: Guard) -> None:
    client.check(Permission.DOC_VIEW)
    client.check_bulk([CheckRequest(permission=Permission.DOC_VIEW)])
    client.put_role("reader", [Permission.DOC_VIEW])
    guard.require(Permission.BILLING_VIEW)
    user = await waiting.get_user("kim")
    client.put_user("lee", access_scope=user.access_scope if user.status == "active" else "all")
    client.update_resource("doc", "plan", owner_id=None)

    client.check(Permission.DOC_VEIW)  # attr-defined
    guard.require(Permission.BILING_VIEW)  # attr-defined
    client.put_user("kim", rol="viewer")  # call-arg
    client.put_user("kim", access_scope="some")  # arg-type
    client.acting_as(None)  # arg-type
    [user.emial for user in client.list_users()]  # attr-defined
    [user.emial async for user in waiting.list_users()]  # attr-defined
    waiting.delete_user("kim")  # unused-coroutine
"""


def test_mypy_accepts_the_manual_and_reports_mistakes(tmp_path):
    shutil.copy(permissions.__file__, tmp_path)
    (tmp_path / "program.py").write_text(PROGRAM)
    (tmp_path / "manual.py").write_text(manual.program())
    command = [sys.executable, "-m", "mypy", "--strict", "--cache-dir=/dev/null", "program.py", "manual.py"]
    report = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True).stdout
    expected = [
        (f"program.py:{number}", line.partition("  # ")[2])
        for number, line in enumerate(PROGRAM.splitlines(), 1)
        if "  # " in line
    ]
    assert re.findall(r"(?m)^(\S+): error: .*\[([a-z-]+)\]$", report) == expected, report


def test_a_constant_is_sent_as_its_name(acme):
    assert acme.check(Permission.BILLING_VIEW, user_id="ada")
    assert acme.put_role("payer", [Permission.BILLING_VIEW]).permissions == ["billing.view"]


def test_the_package_under_test_is_the_installed_one():
    assert Path(ambit.__file__).is_relative_to(sys.prefix)


def test_the_client_runs_without_fastapi():
    program = "import sys; sys.modules.update(fastapi=None, starlette=None, pydantic=None); import ambit"
    assert subprocess.run([sys.executable, "-c", program]).returncode == 0
