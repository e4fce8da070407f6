"""The ceremony's program: its commands, and its real window."""

import subprocess

from support.programs import BUILT, Cli, peer


class CeremonyCli(Cli):
    program = BUILT / "keyloupe-ceremony"

    def rehearse(self, out, threshold=2, shares=3, kind="p256"):
        return self.json("run", "--threshold", threshold, "--shares", shares, "--type", kind, "--out", out)


def shares_in(out, *numbers):
    return [out / "shares" / f"share-{number}.txt" for number in numbers]


class CeremonyWindow:
    """It has no WebDriver, so it is driven from outside. Its behaviour is tested with egui_kittest."""

    def __init__(self, env, display):
        self.env = {**env, "DISPLAY": display.name}
        self.process = subprocess.Popen([CeremonyCli.program], env=self.env)
        try:
            self.id = self.xdotool(
                "search", "--sync", "--onlyvisible", "--name", "^Keyloupe Ceremony$"
            ).strip()
            self.xdotool("windowfocus", "--sync", self.id)
        except BaseException:
            self.close()
            raise

    def xdotool(self, *arguments):
        return peer("xdotool", *arguments, env=self.env).decode()

    def picture(self):
        return peer("import", "-window", self.id, "-strip", "png:-", env=self.env)

    def close(self):
        self.process.terminate()
        self.process.wait()
