"""A real GNOME Keyring on a session bus of its own."""

import subprocess

from support.programs import eventually, peer

# No service folders, so nothing is started behind the test's back.
BUS = """<busconfig><type>session</type><listen>unix:tmpdir=/tmp</listen><policy context="default">
<allow send_destination="*"/><allow receive_sender="*"/><allow own="*"/></policy></busconfig>"""
SECRETS = "org.freedesktop.secrets"


class Keychain:
    def __init__(self, env, folder):
        (folder / "bus.conf").write_text(BUS)
        command = ["dbus-daemon", "--nofork", "--print-address", f"--config-file={folder}/bus.conf"]
        self.bus = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True)
        env["DBUS_SESSION_BUS_ADDRESS"] = self.bus.stdout.readline().strip()
        self.env, self.daemon = env, None

    def start(self):
        """Starts the keyring unlocked, as logging in to a desktop does."""
        command = ["gnome-keyring-daemon", "--foreground", "--unlock", "--components=secrets"]
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        self.daemon = subprocess.Popen(command, stdin=subprocess.PIPE, env=self.env, **quiet)
        self.daemon.stdin.write(b"login password")
        self.daemon.stdin.close()
        eventually(lambda: b"/login" in self._call("ReadAlias", "string:default"))

    def stop(self):
        if self.daemon:
            self.daemon.terminate()
            self.daemon.wait()

    def lock(self):
        assert b"/login" in self._call("Lock", "array:objpath:/org/freedesktop/secrets/collection/login")

    def entries(self):
        """What `secret-tool` finds of ours, secrets included."""
        return peer("secret-tool", "search", "--all", "service", "keyloupe", env=self.env).decode()

    def close(self):
        self.stop()
        self.bus.terminate()
        self.bus.wait()

    def _call(self, method, argument):
        target = [f"--dest={SECRETS}", "/org/freedesktop/secrets", f"org.freedesktop.Secret.Service.{method}"]
        command = ["dbus-send", "--session", "--print-reply", *target, argument]
        return subprocess.run(command, capture_output=True, env=self.env).stdout
