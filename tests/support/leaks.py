"""Finding a secret in bytes, however it is written."""

import base64
import re
from contextlib import suppress
from pathlib import Path

PRIVATE_MEMBERS = ("d", "p", "q", "dp", "dq", "qi", "k")
# Long enough never to occur by chance, and a whole number of base64 groups.
PIECE = 15


def private_parts(jwk):
    return [base64.urlsafe_b64decode(jwk[name] + "==") for name in PRIVATE_MEMBERS if name in jwk]


def _forms(secret):
    assert len(secret) >= PIECE + 2
    # Three neighbouring pieces, since base64 depends on where a piece starts in the whole.
    for start in {0, (len(secret) - PIECE - 2) // 2, len(secret) - PIECE - 2}:
        for piece in (secret[start + shift :][:PIECE] for shift in range(3)):
            yield from (piece, base64.b64encode(piece), base64.urlsafe_b64encode(piece))
            yield from (
                piece.hex().encode(),
                piece.hex().upper().encode(),
                ",".join(map(str, piece)).encode(),
            )
    yield str(int.from_bytes(secret)).encode()[:36]


def _squeezed(data):
    """Without what wraps and spaces a value: line ends, their escapes, colons, and the zeros of UTF-16."""
    return re.sub(rb"\\+[nr]", b"", data).translate(None, b"\0\r\n\t :")


class Secrets:
    def __init__(self):
        self.forms = {}

    def add(self, name, *values):
        for value in values:
            forms = _forms(value.encode() if isinstance(value, str) else value)
            self.forms.setdefault(name, set()).update(map(_squeezed, forms))

    def found_in(self, data):
        data = _squeezed(data.encode() if isinstance(data, str) else data)
        return {name for name, forms in self.forms.items() if any(form in data for form in forms)}

    def found_under(self, folder):
        found = set()
        for path in filter(Path.is_file, folder.rglob("*")):
            # A running program's journal may go between the listing and the reading.
            with suppress(FileNotFoundError):
                found |= {(name, str(path)) for name in self.found_in(path.read_bytes())}
        return found
