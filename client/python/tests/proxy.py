"""A proxy on loopback that passes requests to Ambit, except where a test has told it to misbehave."""

import json
import queue
import threading
from contextlib import closing
from dataclasses import dataclass, field
from email.message import Message
from http.client import HTTPConnection
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

META = {"request_id": "req_1", "timestamp": "2030-01-31T09:00:00.123456789Z"}

# Ambit gets the request and answers it, but the client gets no answer. The connection is closed, or is left silent.
DROP, STALL = "drop", "stall"


@dataclass
class Answer:
    status: int
    body: bytes = b""
    headers: dict = field(default_factory=dict)


def success(data, status=200, **meta):
    return Answer(status, json.dumps({"data": data, "meta": META | meta}).encode())


def refusal(status, code, headers=None):
    error = {"code": code, "message": "No.", "details": []}
    return Answer(status, json.dumps({"error": error, "meta": META}).encode(), headers or {})


@dataclass
class Seen:
    method: str
    target: str
    headers: Message
    body: bytes
    answer: Answer | None = None


class Proxy(ThreadingHTTPServer):
    """Each request takes the next step of `script`, which is an Answer, DROP or STALL, and is added to `seen`."""

    def __init__(self, upstream):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.upstream = upstream.removeprefix("http://")
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.script, self.seen, self.arrivals = [], [], queue.Queue()

    def __enter__(self):
        threading.Thread(target=self.serve_forever, args=(0.005,)).start()
        return self

    def __exit__(self, *_):
        self.shutdown()
        self.server_close()


class _Handler(BaseHTTPRequestHandler):
    def relay(self):
        seen = Seen(self.command, self.path, self.headers, self.rfile.read(int(self.headers["Content-Length"] or 0)))
        step = self.server.script.pop(0) if self.server.script else None
        self.server.seen.append(seen)
        self.server.arrivals.put(seen)
        seen.answer = step if isinstance(step, Answer) else self.forward(seen)
        if step == STALL:
            self.rfile.read()
        elif step != DROP:
            self.send_response_only(seen.answer.status)
            for name, value in ({"Content-Length": len(seen.answer.body)} | seen.answer.headers).items():
                self.send_header(name, value)
            self.end_headers()
            self.wfile.write(seen.answer.body)

    def forward(self, seen):
        with closing(HTTPConnection(self.server.upstream)) as connection:
            connection.request(seen.method, seen.target, seen.body, dict(seen.headers))
            response = connection.getresponse()
            headers = {name: value for name, value in response.getheaders() if name != "Transfer-Encoding"}
            return Answer(response.status, response.read(), headers)

    do_GET = do_POST = do_PUT = do_PATCH = do_DELETE = relay  # noqa: N815
