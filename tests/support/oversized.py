"""Inputs of any size, depth or cost, built by hand because no library writes them."""

import base64
import hashlib
import json
import struct

from jwcrypto import jwe, jwk

SECRET = "0123456789abcdef0123456789abcdef"
RSA, PBES2, PBKDF2 = "2a864886f70d010101", "2a864886f70d01050d", "2a864886f70d01050c"
SCRYPT, AES_256_CBC, DATA = "2b06010401da47040b", "60864801650304012a", "2a864886f70d010701"


def b64(data):
    data = data.encode() if isinstance(data, str) else data
    return base64.urlsafe_b64encode(data).rstrip(b"=").decode()


def nested(levels):
    return '{"a":' * levels + "1" + "}" * levels


def values(count):
    """An object with this many members and items in all."""
    return '{"a":[' + ",".join("0" * (count - 1)) + "]}"


def token(payload, header='{"alg":"HS256"}'):
    return f"{b64(header)}.{b64(payload)}.{b64(bytes(32))}"


def cosigned(count, payload="{}"):
    signature = {"protected": b64('{"alg":"HS256"}'), "signature": b64(bytes(32))}
    return json.dumps({"payload": b64(payload), "signatures": [signature] * count})


def encrypted(content, **header):
    made = jwe.JWE(content, protected={"alg": "dir", "enc": "A256GCM", **header})
    made.add_recipient(jwk.JWK(kty="oct", k=b64(SECRET)))
    return made.serialize(compact=True)


def for_passwords(*counts):
    header = {"alg": "PBES2-HS256+A128KW", "p2s": b64(bytes(8))}
    recipients = [{"header": {**header, "p2c": count}, "encrypted_key": b64(bytes(40))} for count in counts]
    parts = {"iv": b64(bytes(12)), "ciphertext": "AAAA", "tag": b64(bytes(16))}
    return json.dumps({"protected": b64('{"enc":"A256GCM"}'), "recipients": recipients, **parts})


def der(tag, *parts):
    body = b"".join(parts)
    digits = len(body).to_bytes((len(body).bit_length() + 7) // 8 or 1)
    return bytes([tag]) + (digits if len(body) < 128 else bytes([128 + len(digits)]) + digits) + body


def integer(number):
    return der(2, number.to_bytes(number.bit_length() // 8 + 1))


def algorithm(oid, *parameters):
    return der(0x30, der(6, bytes.fromhex(oid)), *parameters)


def pem(label, body):
    return f"-----BEGIN {label}-----\n{base64.encodebytes(body).decode()}-----END {label}-----\n"


def rsa_spki(bits, exponent=65537):
    numbers = der(0x30, integer(2**bits - 1), integer(exponent))
    return der(0x30, algorithm(RSA, der(5)), der(3, b"\0", numbers))


def certificate(spki):
    name = der(0x30, der(0x31, algorithm("550403", der(12, b"example"))))
    validity = der(0x30, der(23, b"260101000000Z"), der(23, b"360101000000Z"))
    signed_with = algorithm("2a864886f70d01010b", der(5))
    body = der(0x30, integer(1), signed_with, name, validity, name, spki)
    return der(0x30, body, signed_with, der(3, bytes(65)))


def locked_pkcs8(derivation, *numbers, salt=8):
    hashing = algorithm(derivation, der(0x30, der(4, bytes(salt)), *map(integer, numbers)))
    scheme = algorithm(PBES2, der(0x30, hashing, algorithm(AES_256_CBC, der(4, bytes(16)))))
    return der(0x30, scheme, der(4, bytes(64)))


def locked_pem(*arguments, **options):
    return pem("ENCRYPTED PRIVATE KEY", locked_pkcs8(*arguments, **options))


def pkcs12_of(*keys):
    bags = [algorithm("2a864886f70d010c0a0102", der(0xA0, key)) for key in keys]
    safe = algorithm(DATA, der(0xA0, der(4, der(0x30, *bags))))
    return der(0x30, integer(3), algorithm(DATA, der(0xA0, der(4, der(0x30, safe)))))


def ssh_strings(*fields):
    return b"".join(struct.pack(">I", len(field)) + field for field in fields)


SSH_PUBLIC = ssh_strings(b"ssh-ed25519", bytes(32))


def locked_openssh(rounds):
    head = ssh_strings(b"aes256-ctr", b"bcrypt", ssh_strings(bytes(16)) + struct.pack(">I", rounds))
    body = b"openssh-key-v1\0" + head + struct.pack(">I", 1) + ssh_strings(SSH_PUBLIC, bytes(160))
    return pem("OPENSSH PRIVATE KEY", body)


def locked_putty(mib, passes):
    return (
        "PuTTY-User-Key-File-3: ssh-ed25519\nEncryption: aes256-cbc\nComment: bot\n"
        f"Public-Lines: 1\n{base64.b64encode(SSH_PUBLIC).decode()}\nKey-Derivation: Argon2id\n"
        f"Argon2-Memory: {mib * 1024}\nArgon2-Passes: {passes}\nArgon2-Parallelism: 1\n"
        f"Argon2-Salt: {'00' * 16}\nPrivate-Lines: 1\n{'A' * 64}\nPrivate-MAC: {'00' * 32}\n"
    )


def wrapped(text, times):
    for _ in range(times):
        text = base64.b64encode(text.encode()).decode()
    return text


def repeated_by_aliases(levels):
    """Nine to the power of `levels` values, in a few hundred bytes."""
    lines = [f"a{n}: &a{n} [{', '.join([f'*a{n - 1}' if n else 'x'] * 9)}]\n" for n in range(levels)]
    return "".join(lines)


def passphrase_store(kib=65_536, passes=3, lanes=4):
    """A file with a sound checksum that asks for this cost."""
    file = b"KEYLOUPE" + struct.pack(">4I", 1, kib, passes, lanes) + bytes(60)
    return file + hashlib.sha256(file).digest()
