"""Fills fuzz/corpus with real inputs from other people's programs. What is there already stays."""

import base64
import hashlib
import json
import struct
import subprocess
import sys
import tempfile
import urllib.parse
from pathlib import Path

from jwcrypto import jwe, jwk, jws
from shamir_mnemonic import generate_mnemonics
from shamir_mnemonic.wordlist import WORD_INDEX_MAP

ROOT = Path(__file__).resolve().parents[1]
CORPUS = ROOT / "fuzz/corpus"
NOW = 1_800_000_000
SECRET = b"0123456789abcdef0123456789abcdef"
CLAIMS = {
    "iss": "https://id.example",
    "sub": "report-bot",
    "aud": ["a", "b"],
    "iat": NOW - 10,
    "nbf": NOW - 10,
    "exp": NOW + 60,
    "jti": "7",
    "email": "a@example.com",
    "chat": {"id": 9007199254740993, "tags": [None, True, 1.5e3, "é"]},
}

# The lowest costs that each program takes, so that the time goes to parsing.
MORE_KEY_FILES = """
P=changeit; K=ec-parameters-first.pem
openssl req -x509 -key $K -subj /CN=small -out small.pem
openssl pkcs8 -topk8 -scrypt -scrypt_N 2 -scrypt_r 1 -in $K -passout pass:$P -outform DER -out scrypt.der
openssl pkcs8 -topk8 -iter 1 -in $K -passout pass:$P -outform DER -out pbkdf2.der
store() { openssl pkcs12 -export -inkey $K -in small.pem -name bot -passout pass:$P -iter 1 "$@"; }
store -nomac -keypbe NONE -certpbe NONE -out open.p12
store -nomac -certpbe AES-128-CBC -out no-mac.p12
store -nomac -legacy -certpbe PBE-SHA1-RC2-40 -out no-mac-legacy.p12
store -out quick.p12
J="-J-Djdk.jceks.iterationCount=10000 -storepass $P -noprompt"
keytool $J -importcert -file small.pem -alias root -keystore trust.jks -storetype jks
keytool $J -importcert -file small.pem -alias root -keystore trust.p12 -storetype pkcs12 \
  -J-Dkeystore.pkcs12.macAlgorithm=NONE -J-Dkeystore.pkcs12.certProtectionAlgorithm=NONE
keytool $J -genseckey -keyalg AES -keysize 128 -keypass $P -keystore mixed.jceks -storetype jceks
keytool $J -importcert -file small.pem -alias root -keystore mixed.jceks -storetype jceks
echo $P >password
for type in ed25519 ecdsa; do
  ssh-keygen -q -t $type -N '' -f id_$type
  ssh-keygen -q -t $type -N $P -a 1 -f id_locked_$type
  puttygen id_$type -o $type-2.ppk --ppk-param version=2 -P --new-passphrase password
  puttygen id_$type -o $type-3.ppk --ppk-param memory=8,passes=1 -P --new-passphrase password
done
ssh-keygen -q -s id_ed25519 -I bot id_ecdsa.pub
"""

YAML = """\
host: acme.example
port: ${PORT:-443}
proxy: &proxy {host: proxy.example, port: 3128, username: u, password: "007"}
defaultHeaders:
  X-Team: ${BOT}
pod: {context: /pod, proxy: *proxy}
keyManager: {scheme: https, host: km.example}
bot:
  username: ${BOT:${OTHER:bot}}
  privateKey:
    content: |
      LS0tLS1CRUdJTiBSU0EgUFJJVkFURSBLRVktLS0tLQ==
app: {appId: app, privateKey: {path: "classpath:/rsa/app.pem"}}
ssl: {trustStore: {path: trust.jks, password: changeit}}
"""


def encode(data):
    return base64.urlsafe_b64encode(data).rstrip(b"=").decode()


def decode(text):
    return base64.urlsafe_b64decode(text + "==")


def jose_keys():
    path = CORPUS / "jose-keys.json"
    if not path.exists():
        kinds = {"rsa": {"kty": "RSA", "size": 2048}, "ec": {"kty": "EC", "crv": "P-256"}}
        kinds |= {"ed": {"kty": "OKP", "crv": "Ed25519"}, "x": {"kty": "OKP", "crv": "X25519"}}
        keys = [jwk.JWK.generate(kid=kid, **kind).export(as_dict=True) for kid, kind in kinds.items()]
        path.write_text(json.dumps({"keys": [*keys, {"kty": "oct", "kid": "oct", "k": encode(SECRET)}]}))
    return {key["kid"]: jwk.JWK(**key) for key in json.loads(path.read_text())["keys"]}


def tokens(keys):
    claims = json.dumps(CLAIMS)
    both = jws.JWS(claims)
    for alg, kid in {"HS256": "oct", "RS256": "rsa", "PS384": "rsa", "ES256": "ec", "EdDSA": "ed"}.items():
        token = jws.JWS(claims)
        token.add_signature(keys[kid], protected={"alg": alg, "kid": kid, "typ": "JWT"})
        both.add_signature(keys[kid], protected={"alg": alg}, header={"kid": kid})
        yield from (signed := token.serialize(compact=True), token.serialize())
    yield both.serialize()
    own = {"jwk": keys["ec"].export_public(as_dict=True), "jku": "https://id.example/keys"}
    token = jws.JWS("plain text")
    token.add_signature(keys["ec"], protected={"alg": "ES256", "b64": False, "crit": ["b64"], **own})
    yield token.serialize(compact=True)
    wraps = {"RSA-OAEP": "rsa", "ECDH-ES": "ec", "ECDH-ES+A128KW": "x", "A256KW": "oct", "A256GCMKW": "oct"}
    for alg, kid in (wraps | {"dir": "oct", "PBES2-HS256+A128KW": "oct"}).items():
        for content, more in (claims, {"enc": "A256GCM", "zip": "DEF"}), (signed, {"enc": "A128CBC-HS256"}):
            token = jwe.JWE(content, protected={"alg": alg, "kid": kid, **more})
            token.add_recipient(keys[kid])
            yield token.serialize(compact=True)
    token = jwe.JWE(claims, protected={"enc": "A128GCM"}, aad=b"seen")
    for alg in "RSA-OAEP", "A256KW":
        token.add_recipient(keys[wraps[alg]], header={"alg": alg})
    yield token.serialize()


def jose(keys):
    for token in tokens(keys):
        yield token
        if token.startswith("ey") and " " not in token:
            parts = [decode(part) for part in token.split(".")]
            yield b"\0".join(parts)
    yield b'{"alg":"HS256","kid":"oct"}\0' + json.dumps(CLAIMS).encode()


def extract(keys):
    all_tokens = list(tokens(keys))
    yield from all_tokens[::3]
    token = all_tokens[0]
    lines = [token[start : start + 60] for start in range(0, len(token), 60)]
    yield f'2027-01-15T08:00:00.123+01:00 INFO curl -H "Authorization: Bearer {token}"\n'
    yield f'192.0.2.1 - - [15/Jan/2027:08:00:00 +0000] "GET /?jwt={urllib.parse.quote(token + "==")}&a=b"'
    yield json.dumps({"ts": NOW, "body": json.dumps({"token": token})})
    yield f"Jan 15 08:00:00 {token[:50]}...{token[-8:]} [truncated] &quot;{token[:90]}&#46;\u200b"
    yield from ("\n> ".join(lines), '" +\n  "'.join(lines), "=\r\n".join(lines))


def key_files():
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run([ROOT / "crates/keys/tests/make-keyfiles", folder], check=True, capture_output=True)
        subprocess.run(["bash", "-ec", MORE_KEY_FILES], cwd=folder, check=True, capture_output=True)
        return {path.name: path.read_bytes() for path in Path(folder).iterdir()}


def key_seeds(files, keys):
    yield from files.values()
    for key in keys.values():
        yield from (key.export(), str(key.export(as_dict=True)))
    for text in files.values():
        first, *lines = text.splitlines() or [b""]
        if first.startswith(b"-----BEGIN ") and text.count(b"BEGIN") == 1 and lines and b":" not in text:
            yield b"@" + first[11:].rstrip(b"-") + b"@" + base64.b64decode(b"".join(lines[:-1]))


def vault():
    record = json.dumps(
        {"kind": "key", "id": "$ID", "name": "bot", "secret": "MC4CAQAwBQYDK2VwBCIEIA" + "A" * 42}
    )
    digest = hashlib.sha256(record.encode()).hexdigest()
    file = b"KEYLOUPE" + struct.pack(">4I", 1, 8, 1, 1) + bytes(60)
    yield f"\0keyloupe/1 2 {digest} {record[:40]}\n{record[40:]}"
    yield f"\1{record}"
    yield b"\2" + file + hashlib.sha256(file).digest()
    yield b"\3" + file
    yield "\4" + json.dumps({"key-$ID": f"keyloupe/1 1 {digest} {record}"})


def backups():
    """The released backup whole, and with one item of each list, which a search can get through."""
    with tempfile.TemporaryDirectory() as folder:
        plain, sealed = Path(folder) / "plain", ROOT / "tests/fixtures/v1/backup.age"
        age = [sys.executable, ROOT / "tests/support/age.py", "fixture"]
        subprocess.run([*age, "--decrypt", "-o", plain, sealed], check=True)
        whole = json.loads(plain.read_text())
    yield json.dumps(whole)
    short = {name: value[:1] if isinstance(value, list) else value for name, value in whole.items()}
    yield from (json.dumps(short | {"keys": [key]}) for key in whole["keys"])


def configs():
    yield YAML
    yield "spring: {main: x}\n---\nbdk:\n" + "".join(f"  {line}\n" for line in YAML.splitlines())
    old = {"podHost": "acme.example", "podPort": 443, "keyAuthHost": "km.example", "botUsername": "bot"}
    old |= {
        "botPrivateKeyPath": "rsa/",
        "botPrivateKeyName": "bot.pem",
        "proxyURL": "http://proxy.example:80",
    }
    yield json.dumps(old)
    yield from (path.read_bytes() for path in (ROOT / "assets/profiles").glob("*.toml"))


def shares():
    for threshold, groups, size in (1, [(1, 1)], 16), (1, [(2, 3)], 32), (2, [(1, 1), (2, 2), (2, 3)], 16):
        for extendable in True, False:
            made = generate_mnemonics(threshold, groups, SECRET[:size], b"", extendable, 0)
            lines = [share.split() for group in made for share in group]
            yield "\n".join(" ".join(words) for words in lines)
            yield " ".join(f"{number}. {word[:4].upper()}," for number, word in enumerate(lines[0], 1))
            indices = [[WORD_INDEX_MAP[word] for word in words[:-3]] for words in lines]
            yield "\n".join("+" + "".join(chr(64 + i // 32) + chr(64 + i % 32) for i in it) for it in indices)


def main():
    CORPUS.mkdir(exist_ok=True)
    keys, files = jose_keys(), key_files()
    stores = (".p12", ".pfx", ".jks", ".jceks", ".p7b", "small.pem")
    for target, seeds in {
        "extract": extract(keys),
        "jose": jose(keys),
        "keys": key_seeds(files, keys),
        "truststores": (content for name, content in files.items() if name.endswith(stores)),
        "vault": vault(),
        "backups": backups(),
        "configs": configs(),
        "shares": shares(),
    }.items():
        (CORPUS / target).mkdir(exist_ok=True)
        for number, seed in enumerate(seeds):
            (CORPUS / target / f"seed-{number}").write_bytes(seed.encode() if isinstance(seed, str) else seed)


if __name__ == "__main__":
    main()
