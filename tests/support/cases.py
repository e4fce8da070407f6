"""A saved case's file, as docs/cases.md describes it."""

import struct

from cryptography.hazmat.primitives.ciphers.aead import AESGCM

HEADER = struct.Struct(">8sIqq")


def times(path):
    """When the case was saved, and when it expires."""
    return HEADER.unpack_from(path.read_bytes())[2:]


def decrypt(path, key):
    data = path.read_bytes()
    return AESGCM(key).decrypt(data[28:40], data[40:], data[:28] + path.stem.encode())


def expire_at(path, moment):
    """Stands in for the passing of a day."""
    with path.open("r+b") as file:
        file.seek(20)
        file.write(struct.pack(">q", int(moment)))
