"""The line protocol, whose other end is the Java class Fields.

A request is `ID COMMAND ROW` and its reply is `ID ok ROWS` or `ID error ROW`. Rows are
separated by tabs. A row is `key=value` pairs, separated by spaces, with percent-encoded
values. Bytes travel as hex.
"""

from collections.abc import Callable, Mapping, Sequence
from urllib.parse import quote, unquote_plus

Request = Mapping[str, str]
Row = Mapping[str, object]
Rows = Sequence[Row]
Command = Callable[[Request], Rows]


def decode(text: str) -> Request:
    pairs = (field.split("=", 1) for field in text.split())
    return {key: unquote_plus(value) for key, value in pairs}


def encode(rows: Rows) -> str:
    return "\t".join(_encode_row(row) for row in rows)


def flag(text: str) -> bool:
    return text == "true"


def timeout_seconds(request: Request) -> float:
    return int(request["timeout_ms"]) / 1000


def _encode_row(row: Row) -> str:
    return " ".join(f"{key}={_encode_value(value)}" for key, value in row.items())


def _encode_value(value: object) -> str:
    return value.hex() if isinstance(value, bytes) else quote(str(value), safe="")
