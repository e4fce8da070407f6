"""Keys as OpenSSL makes and reads them."""

import hashlib

from support.programs import peer

OPTIONS = {
    "rsa": ["RSA", "-pkeyopt", "rsa_keygen_bits:2048"],
    "p256": ["EC", "-pkeyopt", "ec_paramgen_curve:P-256"],
    "p384": ["EC", "-pkeyopt", "ec_paramgen_curve:P-384"],
    "p521": ["EC", "-pkeyopt", "ec_paramgen_curve:P-521"],
    "ed25519": ["ed25519"],
    "x25519": ["x25519"],
}


def generate(path, kind="rsa"):
    path.write_bytes(peer("openssl", "genpkey", "-algorithm", *OPTIONS[kind]))
    return path


def public_pem(path):
    return peer("openssl", "pkey", "-in", path, "-pubout").decode()


def fingerprint(path, *options):
    der = peer("openssl", "pkey", *options, "-in", path, "-pubout", "-outform", "DER")
    return hashlib.sha256(der).hexdigest()
