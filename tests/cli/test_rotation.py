"""Guided rotation, with every request of it failing in every way."""

import json
import signal
import sqlite3
import subprocess
from contextlib import closing

import pytest

from support import openssl
from support.fleet_pod import FleetPod
from support.programs import BUILT, Cli
from support.saboteur import FAULTS, Saboteur


@pytest.fixture
def gateway(pod):
    with closing(Saboteur(pod)) as gateway:
        yield gateway


@pytest.fixture
def admin(env, keychain, pod, gateway):
    """Has the pod as `direct`, and through the gateway as `p`."""
    cli = Cli(env)
    cli("pod", "add", "direct", "--config", pod.config)
    cli("pod", "add", "p", "--url", gateway.url, "--username", "key-admin", "--stored", "key-admin")
    return cli


def slots(account):
    return [account[slot] and account[slot]["spki_sha256"] for slot in ("current", "previous")]


def keys_of(cli, username):
    return [key for key in cli.json("key", "list") if key["name"].startswith(f"{username}-2")]


def requests_of_a_rotation(admin, gateway):
    gateway.plan(None, None)
    admin("pod", "rotate", "p", "fx-quotes", "--yes")
    return list(gateway.requests)


@pytest.mark.parametrize("fault", FAULTS)
def test_any_step_may_fail_and_a_rotation_still_ends_with_one_save(admin, gateway, pod, fault):
    rotate, old = ["pod", "rotate", "p", "polls", "--yes"], openssl.fingerprint(pod.key("polls"))
    for number, request in enumerate(requests_of_a_rotation(admin, gateway), 1):
        gateway.plan(number, fault)
        quiet = {"stdin": subprocess.DEVNULL, "stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        gateway.victim = subprocess.Popen([BUILT / "keyloupe", *rotate], env=admin.env, **quiet)
        first = gateway.victim.wait()
        assert len(gateway.requests) >= number
        statuses = [-signal.SIGKILL] if "killed" in fault else [0] if fault == "429" else [0, 1, 3]
        assert first in statuses, request

        (result,) = admin.json(*rotate)
        (new,) = keys_of(admin, "polls")
        assert (gateway.updates, slots(result)) == (["SAVE"], [new["spki_sha256"], old]), request
        assert result["rotation"]["state"] == "awaiting_deployment"
        admin("pod", "login", "direct", "--as", "polls", "--stored", new["name"])

        assert slots(admin.json(*rotate, "--rollback")[0]) == [old, None]
        admin("key", "delete", new["name"], "--yes")


@pytest.mark.parametrize("fault", ["applied, then 502", "applied, reply lost"])
def test_a_revoke_with_an_uncertain_reply_is_never_sent_again(admin, gateway, fault):
    before = slots(admin.json("pod", "show", "p", "report-bot"))
    gateway.plan(5, fault)
    after = admin.json("pod", "revoke", "p", "report-bot", "--current", "--yes")
    assert gateway.requests[4].endswith("/update")
    assert (gateway.updates, slots(after)) == (["other"], [before[1], None])


def test_a_revoke_is_not_repeated_after_a_wait_in_which_the_account_changed(admin, gateway):
    def another_admin_revokes_first():
        admin("pod", "revoke", "direct", "report-bot", "--current", "--yes")
        return "429"

    gateway.plan(5, another_admin_revokes_first)
    error = admin.error("pod", "revoke", "p", "report-bot", "--current", "--yes", status=1)
    assert (error["code"], gateway.updates) == ("pod.changed_meanwhile", [])


def test_a_key_stored_just_before_a_crash_is_found_and_another_admins_change_is_noticed(
    admin, gateway, tmp_path
):
    rotate = ["pod", "rotate", "p", "polls", "--yes"]
    save = next(
        number for number, path in enumerate(requests_of_a_rotation(admin, gateway), 1) if "update" in path
    )
    gateway.plan(save, "refused")
    admin(*rotate, status=1)
    with closing(sqlite3.connect(tmp_path / "data/index.sqlite")) as index, index:
        index.execute(
            "UPDATE journals SET body = json_set(body, '$.new_key', NULL) WHERE body LIKE '%polls%'"
        )
    gateway.plan(save, "refused")
    admin(*rotate, status=1)
    assert len(keys_of(admin, "polls")) == 1

    admin("pod", "save", "direct", "polls", "--key", openssl.generate(tmp_path / "theirs"), "--yes")
    assert admin.json(*rotate, status=1)[0]["error"]["code"] == "pod.changed_meanwhile"
    assert gateway.updates == []


def test_a_batch_is_planned_first_and_one_failure_hides_no_other(admin, gateway):
    rotate = ["pod", "rotate", "p", "report-bot", "polls", "nobody", "onboarding", "polls"]
    assert [row["ok"] for row in admin.json(*rotate, "--dry-run", status=1)] == [False, True, False, True]
    assert admin.error(*rotate, status=1)["code"] == "confirmation.needed"
    assert (gateway.updates, len(admin.json("key", "list"))) == ([], 1)

    rows = admin.json(*rotate, "--yes", status=1)
    codes = [row.get("error", {}).get("code") for row in rows]
    assert codes == ["pod.both_slots_valid", None, "pod.account_not_found", None]
    assert gateway.updates == ["SAVE", "SAVE"]


def test_the_admin_rotates_its_own_key_and_stays_connected(admin):
    admin("pod", "rotate", "direct", "key-admin", "--yes")
    (finished,) = admin.json("pod", "rotate", "direct", "key-admin", "--finish", "--yes")
    assert (slots(finished), finished["rotation"]) == (
        [keys_of(admin, "key-admin")[0]["spki_sha256"], None],
        None,
    )
    admin("pod", "login", "direct")


def test_a_lapsed_rotation_is_reported_once_and_cannot_be_rolled_back(admin, pod):
    rotate = ["pod", "rotate", "direct", "polls", "--yes"]
    admin(*rotate)
    pod.advance_clock(73 * 3600)
    assert admin.json(*rotate, "--rollback", status=1)[0]["error"]["code"] == "rotation.not_possible"
    assert admin.json(*rotate)[0]["rotation"]["state"] == "finished"
    assert len(keys_of(admin, "polls")) == 1


@pytest.mark.parametrize(
    ("account", "key", "flags", "calls", "left"),
    [
        ("polls", "polls", [], ["SAVE", "other"], None),
        ("key-admin", "key-admin", [], ["SAVE", "other"], None),
        ("helpdesk", "helpdesk", [], ["SAVE", "other"], None),
        ("report-bot", "report-bot", [], ["other", "SAVE", "other"], None),
        ("report-bot", "report-bot", ["--keep-previous"], ["other"], "report-bot-previous"),
        ("report-bot", "report-bot-previous", [], ["other"], "report-bot"),
    ],
)
def test_a_leak_leaves_only_a_wanted_key_valid(admin, gateway, pod, account, key, flags, calls, left):
    leaked = ["pod", "leaked", "p", account, "--key", pod.key(key), *flags]
    assert "logged out" in json.dumps(admin.json(*leaked, "--dry-run")["consequences"])
    outcome = admin.json(*leaked, "--yes")
    remaining = openssl.fingerprint(pod.key(left)) if left else keys_of(admin, account)[0]["spki_sha256"]
    assert (gateway.updates, slots(outcome)) == (calls, [remaining, None])
    assert outcome["steps"][-1] == {
        "name": "Leaked key",
        "ok": True,
        "message": "The pod refuses a login with it.",
    }
    assert admin.json(*leaked, "--dry-run")["calls"] == []


def test_a_leak_that_stops_part_of_the_way_is_not_blamed_on_someone_else(admin, gateway, pod):
    leaked = ["pod", "leaked", "p", "polls", "--key", pod.key("polls"), "--yes"]

    def rotation_after_refusing(call):
        def refuse():
            gateway.number += 1
            return (
                "refused"
                if gateway.requests[-1].endswith("/update") and len(gateway.updates) == call
                else None
            )

        gateway.plan(1, refuse)
        assert "Report the same key again" in admin.error(*leaked, status=1)["message"]
        return admin.json("pod", "show", "p", "polls")["rotation"]

    assert rotation_after_refusing(0) is None
    assert "The leak is not dealt with" in rotation_after_refusing(1)["message"]
    gateway.plan(None, None)
    assert slots(admin.json(*leaked))[1] is None


def test_a_leak_that_was_finished_by_hand_is_no_longer_due(admin, gateway, pod):
    leaked = ["pod", "leaked", "p", "polls", "--key", pod.key("polls"), "--yes"]

    def refuse_the_save():
        gateway.number += 1
        return "refused" if gateway.requests[-1].endswith("/update") else None

    gateway.plan(1, refuse_the_save)
    admin(*leaked, status=1)
    gateway.plan(None, None)
    assert "Report it again" in admin("due", status=None).out
    admin("key", "generate", "by-hand", "--type", "rsa2048")
    admin("pod", "save", "p", "polls", "--stored", "by-hand", "--yes")
    admin(*leaked)
    assert "Report it again" not in admin("due", status=None).out


def test_another_account_with_the_leaked_key_stays_flagged_until_it_is_rid_of_it(admin, pod):
    def flagged():
        rows = admin.json("pod", "accounts", "direct")
        return [row["username"] for row in rows if "leaked_key" in [flag["code"] for flag in row["flags"]]]

    leaked = ["--key", pod.key("alerts-bot"), "--yes"]
    assert flagged() == []
    assert "alerts-uat still has" in admin("pod", "leaked", "direct", "alerts-bot", *leaked).err
    assert flagged() == ["alerts-uat"]
    due = admin("due", status=None).out
    assert (
        "alerts-uat on “direct” has a key that leaked" in due
        and "alerts-bot on “direct” is locked out" in due
    )
    admin("pod", "leaked", "direct", "alerts-uat", *leaked)
    assert flagged() == [] and "key that leaked" not in admin("due", status=None).out


def test_a_key_that_cannot_be_read_is_not_taken_for_another_or_for_none(cli, running, signer):
    pod = running(FleetPod("a form of key that nobody knows"))
    cli("key", "generate", "admin", "--type", "rsa2048")
    cli("pod", "add", "p", "--url", pod.url, "--username", "admin", "--stored", "admin")
    leaked = cli.error("pod", "leaked", "p", "0", "--stored", "admin", "--dry-run", status=1)
    assert leaked["code"] == "pod.unreadable_key"
    checked = cli("verify", "--pod", "p", "--account", "0", stdin=signer.token().encode(), status=3)
    assert "cannot be read" in checked.out + checked.err


def test_the_fleet_is_flagged_and_an_unreadable_account_is_not_taken_for_one_with_no_key(admin, gateway, pod):
    def flags():
        return {
            row["username"]: [flag["code"] for flag in row["flags"]]
            for row in admin.json("pod", "accounts", "direct")
        }

    assert {name: codes for name, codes in flags().items() if codes} == {
        "alerts-bot": ["shared_key"],
        "alerts-uat": ["shared_key"],
        "fx-quotes": ["small_key"],
        "onboarding": ["no_key"],
        "report-bot": ["previous_lapsing"],
    }
    gateway.plan(6, "failed")
    rows = admin.json("pod", "accounts", "p", status=3)
    assert [("current" in row) for row in rows if "error" in row] == [False] and len(rows) == len(flags())

    pod.advance_clock(91 * 86400)
    assert flags()["polls"] == ["rotation_due"]
    admin("pod", "accounts", "direct", "--policy-days", 120)
    assert flags()["polls"] == []


def test_an_account_is_created_once_with_its_key(admin, gateway):
    create = ["pod", "create", "p", "=new-bot", "--email", "new-bot@example.com"]
    gateway.plan(3, "applied, then 502")
    created = admin.json(*create)
    assert gateway.requests[2].endswith("/create")
    assert slots(created) == [keys_of(admin, "=new-bot")[0]["spki_sha256"], None]
    assert admin.error(*create, status=1)["code"] == "pod.account_exists"
    assert ",'=new-bot," in admin("pod", "accounts", "p", "--csv").out
