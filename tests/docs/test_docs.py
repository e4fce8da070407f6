"""The commands in the docs are run, their flags exist, and their links lead somewhere."""

import functools
import re
import shutil
import subprocess
import sys
import textwrap

import pytest

from support.ceremony import CeremonyCli
from support.programs import BUILT, ROOT, peer

PAGES = sorted([*ROOT.glob("*.md"), *ROOT.glob("docs/**/*.md")])
# These build or install the programs that the tests run on, so only their make targets are looked for.
BUILDS = re.compile(r"(\w+=\S+ )?(make|cargo|sudo|pip) |sha256sum target/")
# What a person would type at a prompt, and a stand-in for a cluster.
PRELUDE = f"""
keyloupe() {{ command keyloupe --yes "$@"; }}
age() {{ {sys.executable} -m support.age password "$1" -o plain "$2" && cat plain; }}
shamir() {{ cat DIR/shares/share-[12].txt | {sys.executable} -m shamir_mnemonic.cli "$@" | tee recovered; }}
openssl() {{ command openssl "$@" -passin "pass:$(grep -so '[0-9a-f]\\{{64\\}}' recovered)"; }}
kubectl() {{ cat app.log; }}
"""


def blocks(page, language):
    found = re.findall(r"^( *)```(\w*)\n(.*?)^\1```", page.read_text(), re.DOTALL | re.MULTILINE)
    return [textwrap.dedent(text).replace("\\\n", "") for _, kind, text in found if kind == language]


def script_of(page):
    return "".join(line for line in "".join(blocks(page, "sh")).splitlines(True) if not BUILDS.match(line))


def name_of(page):
    return str(page.relative_to(ROOT))


def set_the_scene(script, cli, pod, endpoint, folder):
    """Makes what a page takes for granted, and points its example addresses at servers on loopback."""
    address = pod.url.removeprefix("https://")
    for place in ("DIR", "bot", "practice"):
        shutil.copytree(pod.folder, folder / place)
    for name in ("password.txt", "secret.txt"):
        (folder / name).write_text("password")
    (folder / "cookie.txt").write_text("Cookie: session=1")
    shutil.copy(pod.key("polls"), folder / "key.pem")
    token = cli.token("--key", "key.pem", "--profile", "symphony-bot", "--sub", "polls")
    expired = cli.token("--key", "key.pem", "--claims", '{"sub": "polls", "exp": 1700000000}')
    (folder / "ticket.txt").write_text(f"Our bot gets a 401 with this:\nBearer {expired}\nWhy?\n")
    (folder / "app.log").write_text(f"login {token}\n")
    (folder / "app.log.1.gz").write_bytes(peer("gzip", stdin=f"login {token}\n".encode()))
    cli("key", "import", "admin-key", pod.key("key-admin"))
    cli("key", "import", "polls", "key.pem")
    jwks = cli("key", "export", "polls", "--format", "jwks").out
    endpoint.replies = {"/token": {"access_token": token}, "*": jwks}
    if "--pod acme" in script or "POD" in script:
        cli("pod", "add", "acme", "--config", pod.config)
    if "private_pem" in script:
        cli("key", "rename", "polls", "report-bot")
    places = {"acme.symphony.com:443": address, "km.acme.example:8443": address, "localhost:PORT": address}
    places |= {f"https://{host}.example.com": endpoint.url for host in ("app", "id")}
    if "DIR/public" in script:
        shutil.rmtree(folder / "DIR")
        (folder / "key.pem").unlink()
        record = CeremonyCli(cli.env).rehearse(folder / "DIR", kind="rsa4096")
        shutil.copytree(folder / "DIR/sealed", folder / "sealed")
        places |= {"7c1e 90ab ...": record["spki_sha256"], "POD ACCOUNT": "acme fx-quotes"}
    return functools.reduce(lambda text, pair: text.replace(*pair), places.items(), script)


@pytest.mark.parametrize("page", [page for page in PAGES if script_of(page)], ids=name_of)
def test_the_commands_of_a_page_work_in_their_order(page, cli, pod, endpoint, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path / "user")
    script = set_the_scene(script_of(page), cli, pod, endpoint, tmp_path / "user")
    # A line that ends in "# exits N" has to do so.
    script = re.sub(r"(?m)^(.*\S) +# exits (\d).*$", r"(\1) && exit 9 || test $? = \2", script)
    env = {**cli.env, "PATH": f"{BUILT}:{cli.env['PATH']}", "PYTHONPATH": str(ROOT / "tests")}
    shell = ["bash", "-e", "-o", "pipefail", "-c", f"{PRELUDE}set -x\n{script}"]
    done = subprocess.run(shell, env=env, stdin=subprocess.DEVNULL, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr


@functools.cache
def help_of(*command):
    return peer(BUILT / command[0], *command[1:], "--help").decode()


def faults_of(line):
    """The words and flags of a command that its program does not know."""
    program, *words = line.split("|")[0].split()
    command = [program]
    while "Commands:" in help_of(*command) and words and re.fullmatch("[a-z][a-z-]*", words[0]):
        if not re.search(rf"^  {words[0]}\s", help_of(*command), re.MULTILINE):
            return [words[0]]
        command.append(words.pop(0))
    flags = re.findall(r"(?<![\w-])--[a-z-]+", " ".join(words))
    return [flag for flag in flags if not re.search(rf"{flag}(?![\w-])", help_of(*command))]


def test_every_command_that_is_mentioned_exists_with_its_flags():
    assert faults_of("keyloupe key list --jso") == ["--jso"] and faults_of("keyloupe key lost") == ["lost"]
    targets = re.findall(r"^([a-z-]+):", (ROOT / "Makefile").read_text(), re.MULTILINE)
    for page in PAGES:
        assert not re.search("^keyloupe ", "".join(blocks(page, "")), re.MULTILINE), f"unlabelled in {page}"
        lines = "".join(blocks(page, "text") + blocks(page, "sh")).splitlines()
        for line in lines + re.findall(r"(?<!`)`([^`\n]+)`", page.read_text()):
            if re.match(r"keyloupe(-ceremony)? ", line):
                assert faults_of(line) == [], (name_of(page), line)
            elif re.match(r"make \w", line):
                assert line.split()[1] in targets, (name_of(page), line)


def test_every_link_leads_to_a_file_and_a_heading():
    for page in PAGES:
        for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text()):
            target = page.parent / path if path else page
            assert target.exists(), (name_of(page), path)
            headings = re.findall("^#+ (.*)", target.read_text(), re.MULTILINE) if anchor else [""]
            slugs = [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]
            assert anchor in slugs, (name_of(page), path, anchor)
