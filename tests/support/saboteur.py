"""A loopback gateway in front of the practice pod that makes one chosen request go wrong."""

import http.client
import ssl
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

FAULTS = [
    "refused",
    "failed",
    "applied, then 502",
    "applied, reply lost",
    "429",
    "session ended",
    "killed",
    "applied, killed",
]


class Saboteur:
    def __init__(self, pod):
        self.plan(None, None)
        self.victim = None
        context, saboteur = ssl.create_default_context(cafile=pod.ca), self

        class Handler(BaseHTTPRequestHandler):
            def do_GET(self):
                body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
                saboteur.requests.append(self.path)
                fault = saboteur.fault if len(saboteur.requests) == saboteur.number else None
                if callable(fault):
                    fault = fault()
                status, reply = (
                    {"refused": 400, "failed": 503, "429": 429, "session ended": 401}.get(fault),
                    b"{}",
                )
                if not status and fault != "killed":
                    status, reply = self.forward(body)
                if fault in ("killed", "applied, killed"):
                    saboteur.victim.kill()
                elif fault != "applied, reply lost":
                    self.send_response(502 if fault == "applied, then 502" else status)
                    self.send_header("Content-Type", "application/json")
                    self.send_header("Retry-After", "0")
                    self.end_headers()
                    self.wfile.write(reply)

            def forward(self, body):
                upstream = http.client.HTTPSConnection(pod.url.removeprefix("https://"), context=context)
                upstream.request(self.command, self.path, body or None, dict(self.headers))
                reply = upstream.getresponse()
                if self.path.endswith("/update"):
                    saboteur.updates.append("SAVE" if b'"SAVE"' in body else "other")
                return reply.status, reply.read()

            do_POST = do_GET

            def log_message(self, *_):
                pass

        self.server = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
        self.url = f"http://127.0.0.1:{self.server.server_port}"
        threading.Thread(target=self.server.serve_forever, daemon=True).start()

    def plan(self, number, fault):
        """Request `number`, from 1, meets `fault`: one of FAULTS, or a function to call just before it."""
        self.number, self.fault, self.requests, self.updates = number, fault, [], []

    def close(self):
        self.server.shutdown()
        self.server.server_close()
