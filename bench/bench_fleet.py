"""Listing 1,000 bots among 2,300 users at 50 ms a request, beside a client that asks one thing at a time."""

import http.client
import json
import time
from contextlib import closing

from measure import KEYLOUPE, report, run, scratch
from support import fleet_pod


def serially(pod):
    connection, start = http.client.HTTPConnection(*pod.server_address), time.perf_counter()

    def get(path):
        connection.request("GET", f"/pod/v2/admin/user/{path}")
        return json.load(connection.getresponse())

    users = [user for skip in range(0, pod.users, 1000) for user in get(f"list?skip={skip}&limit=1000")]
    bots = [
        get(it["userSystemInfo"]["id"]) for it in users if it["userAttributes"]["accountType"] == "SYSTEM"
    ]
    assert len(bots) == pod.bots
    return time.perf_counter() - start


with scratch():
    run(KEYLOUPE, "key", "generate", "admin")
    with closing(fleet_pod.FleetPod(run(KEYLOUPE, "key", "export", "admin")[1], delay=0.05)) as pod:
        run(KEYLOUPE, "pod", "add", "large", "--url", pod.url, "--username", "admin", "--stored", "admin")
        ours, listed = run(KEYLOUPE, "pod", "accounts", "large", "--json")
        assert sum(bool(account["current"]) for account in json.loads(listed)) == pod.bots
        theirs = serially(pod)

ratio = ours / theirs
report(
    "Listing 1,000 bots",
    f"{ours:.1f} s, {ratio:.2f} of the serial time",
    f"serially {theirs:.1f} s",
    "at most 0.2",
    ratio <= 0.2,
)
