"""A stand-in for a large pod, which answers only what listing its accounts takes. It checks no login."""

import json
import threading
import time
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qs, urlsplit


class FleetPod(ThreadingHTTPServer):
    request_queue_size = 128

    def __init__(self, key, users=2300, bots=1000, delay=0.0, page=1000):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.key, self.users, self.bots, self.delay, self.page = key, users, bots, delay, page
        self.url, self.lock, self.busy, self.busiest = (
            f"http://127.0.0.1:{self.server_port}",
            threading.Lock(),
            0,
            0,
        )
        threading.Thread(target=self.serve_forever, daemon=True).start()

    def account(self, number, **keys):
        is_bot = number * self.bots % self.users < self.bots
        attributes = {
            "userName": f"user-{number:04}",
            "accountType": "SYSTEM" if is_bot else "NORMAL",
            **keys,
        }
        return {"userAttributes": attributes, "userSystemInfo": {"id": number, "status": "ENABLED"}}

    def answer(self, url):
        if url.path.endswith("/list"):
            skip, limit = (int(parse_qs(url.query)[name][0]) for name in ("skip", "limit"))
            return [self.account(number) for number in range(self.users)[skip : skip + min(limit, self.page)]]
        if "/admin/user/" in url.path:
            return self.account(int(url.path.split("/")[-1]), currentKey={"key": self.key})
        return {"token": "session", "id": 1, "username": "admin", "roles": ["USER_PROVISIONING"]}

    def close(self):
        self.shutdown()
        self.server_close()


class _Handler(BaseHTTPRequestHandler):
    protocol_version, disable_nagle_algorithm = "HTTP/1.1", True

    def do_GET(self):
        pod = self.server
        self.rfile.read(int(self.headers.get("Content-Length", 0)))
        with pod.lock:
            pod.busy += 1
            pod.busiest = max(pod.busiest, pod.busy)
        time.sleep(pod.delay)
        with pod.lock:
            pod.busy -= 1
        body = json.dumps(pod.answer(urlsplit(self.path))).encode()
        self.send_response(200)
        self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        self.wfile.write(body)

    do_POST = do_GET

    def log_message(self, *_):
        pass
