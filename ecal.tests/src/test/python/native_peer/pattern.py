"""Test payloads. The Java class Pattern describes them and makes the same bytes."""

import hashlib
import struct

_PERIOD = 65521
_DIGEST_SIZE = 32


def of(size: int, seed: int) -> bytes:
    digests = range(min(size, _PERIOD) // _DIGEST_SIZE + 1)
    block = b"".join(hashlib.sha256(struct.pack("<qi", seed, i)).digest() for i in digests)
    whole, rest = divmod(size, _PERIOD)
    return block[:_PERIOD] * whole + block[:rest]


def numbered(number: int, size: int) -> bytes:
    return struct.pack("<q", number).ljust(size, b"\0")


def number_of(message: bytes) -> int:
    return struct.unpack_from("<q", message)[0]
