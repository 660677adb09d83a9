"""Reads and writes one struct with numpy.

view(payload) gives a dict of its fields, whose arrays share the payload's memory. encode(fields) gives a payload.
A publisher announces NAME, ENCODING and DESCRIPTOR, and accepts(descriptor) says whether view can read another's
messages. DTYPES and ENUMS describe the types in the struct.
"""

from __future__ import annotations

import dataclasses
import datetime
import math
import re
from collections.abc import Mapping
from typing import Any

import numpy as np

_SPAN = np.dtype([("offset", "<u4"), ("count", "<u4")])
_MAX_MESSAGE = 2**31 - 1


def _padded(size: int) -> int:
    return (size + 7) // 8 * 8


class _Reader:
    """A payload, and how many of its bytes no variable field has claimed yet."""

    def __init__(self, payload: Any, fixed_size: int) -> None:
        self.bytes = np.frombuffer(payload, np.uint8)
        self.fixed_size = fixed_size
        self.unclaimed = self.bytes.size - fixed_size

    def array(self, dtype: np.dtype, start: int, shape: tuple[int, ...]) -> np.ndarray:
        return np.ndarray(shape, dtype, self.bytes, start)

    def claim(self, path: str, field: _Field, slot: int) -> tuple[int, int]:
        start, count = self.array(_SPAN, slot, ()).item()
        if count == 0:
            return 0, 0
        size = count * field.type.dtype.itemsize + field.is_text
        self.unclaimed -= size
        inside = self.fixed_size <= start <= self.bytes.size - size and start % 8 == 0 and self.unclaimed >= 0
        if count > field.max_length or not inside or (field.is_text and self.bytes[start + count] != 0):
            raise ValueError(f"{path} claims {count} elements at offset {start}, which the message does not hold")
        return start, count


class _Scalar:
    """A number, a truth value, a time, or an enum with its constants."""

    has_data = False

    def __init__(self, dtype: str, constants: dict[str, int] | None = None) -> None:
        self.dtype = np.dtype(dtype)
        self.constants = constants or {}
        self.names = {value: name for name, value in self.constants.items()}

    def read(self, _path: str, reader: _Reader, start: int, shape: tuple[int, ...]) -> Any:
        array = reader.array(self.dtype, start, shape)
        if shape or self.dtype.kind in "mM":
            return array[()]
        return self.names.get(array.item(), array.item())

    def write(self, path: str, out: bytearray, start: int, shape: tuple[int, ...], value: Any) -> None:
        array = self.convert(path, value)
        if array.size != math.prod(shape) or (len(shape) > 1 and array.ndim > 1 and array.shape != shape):
            raise ValueError(f"{path} has the shape {shape}, but its value has {array.shape}")
        out[start : start + array.nbytes] = array.tobytes()

    def convert(self, path: str, value: Any) -> np.ndarray:
        try:
            if isinstance(value, bytes | bytearray | memoryview):
                return np.frombuffer(value, self.dtype)
            if not isinstance(value, np.ndarray):
                value = np.array(value, object)
            elif value.dtype == self.dtype or (value.dtype, self.dtype) == (np.uint8, np.int8):
                return value.view(self.dtype)  # Java declares raw bytes as signed.
            if value.dtype.kind in "OmM":
                value = np.array([self._number(each) for each in value.flat], object).reshape(value.shape)
            elif value.dtype.kind not in "biuf":
                raise TypeError(f"{value.dtype} is no number")
            with np.errstate(over="raise", invalid="raise"):
                converted = value.astype("<i8" if self.dtype.kind in "mM" else self.dtype)
            if self.dtype.kind != "f" and not np.array_equal(converted, value):
                raise ValueError(f"it does not fit {self.dtype}")
            return converted.view(self.dtype)
        except (ArithmeticError, KeyError, TypeError, ValueError) as error:
            raise ValueError(f"{path} cannot hold its value: {error}") from error

    def _number(self, value: Any) -> Any:
        if isinstance(value, str):
            return self.constants[value]
        if isinstance(value, datetime.datetime):
            value = value - datetime.datetime(1970, 1, 1, tzinfo=value.tzinfo and datetime.timezone.utc)
            kind = "M"
        elif isinstance(value, datetime.timedelta):
            kind = "m"
        elif isinstance(value, np.datetime64 | np.timedelta64):
            kind = value.dtype.kind
        elif isinstance(value, int | float | np.number | np.bool_):
            return value
        else:
            raise TypeError(f"{value!r} is no number")
        if kind != self.dtype.kind:
            raise TypeError(f"a time of this kind is no {self.dtype}")
        if isinstance(value, datetime.timedelta):
            return value // datetime.timedelta(microseconds=1) * 1000
        nanos = value.astype(self.dtype)
        if nanos.astype(value.dtype) != value:
            raise ValueError(f"{value} does not fit {self.dtype}")
        return int(nanos.astype(np.int64))


_TEXT = _Scalar("S1")


@dataclasses.dataclass(frozen=True)
class _Field:
    name: str
    type: _Scalar | _Struct
    offset: int
    shape: tuple[int, ...] = ()
    max_length: int = 0

    @property
    def is_text(self) -> bool:
        return self.type is _TEXT

    @property
    def dtype(self) -> np.dtype:
        if self.max_length:
            return _SPAN
        return np.dtype(f"S{self.shape[0]}" if self.is_text else (self.type.dtype, self.shape))

    def read(self, path: str, reader: _Reader, base: int) -> Any:
        start, shape = base + self.offset, self.shape
        if self.max_length:
            start, count = reader.claim(path, self, start)
            shape = (count,)
        if self.is_text:
            return reader.bytes[start : start + shape[0]].tobytes().partition(b"\0")[0].decode(errors="replace")
        return self.type.read(path, reader, start, shape)

    def write(self, path: str, out: bytearray, base: int, value: Any) -> None:
        start, shape = base + self.offset, self.shape
        if self.is_text:
            if not isinstance(value, str) or "\0" in value:
                raise ValueError(f"{path} takes text without a NUL character")
            value = value.encode()
            if len(value) > (limit := self.max_length or shape[0] - 1):
                raise ValueError(f"{path} holds {limit} bytes of UTF-8, but the text has {len(value)}")
        if self.max_length:
            if not hasattr(value, "__len__"):
                raise ValueError(f"{path} takes a sequence")
            if isinstance(self.type, _Scalar) and not self.is_text:
                value = self.type.convert(path, value)
            shape = (value.size if isinstance(value, np.ndarray) else len(value),)
            start = self._append(path, out, start, shape[0])
        if self.is_text:
            out[start : start + len(value)] = value
        else:
            self.type.write(path, out, start, shape, value)

    def _append(self, path: str, out: bytearray, slot: int, count: int) -> int:
        if count > self.max_length:
            raise ValueError(f"{path} holds up to {self.max_length} elements, and not {count}")
        start = len(out)
        if count:
            size = _padded(count * self.type.dtype.itemsize + self.is_text)
            if start + size > _MAX_MESSAGE:
                raise ValueError(f"With {path} the message has more than {_MAX_MESSAGE} bytes")
            out[slot : slot + _SPAN.itemsize] = np.array((start, count), _SPAN).tobytes()
            out.extend(bytes(size))
        return start


class _Struct:
    def __init__(self, name: str, size: int, fields: list[_Field], *, extensible: bool = False) -> None:
        self.name = name
        self.fields = fields
        self.extensible = extensible
        self.has_data = any(field.max_length or field.type.has_data for field in fields)
        self.dtype = np.dtype(
            {
                "names": [field.name for field in fields],
                "formats": [field.dtype for field in fields],
                "offsets": [field.offset for field in fields],
                "itemsize": size,
            }
        )

    def view(self, payload: Any) -> dict[str, Any]:
        """The fields of a message. Arrays are views of the payload. A message that lies raises ValueError."""
        reader = _Reader(payload, self.dtype.itemsize)
        if reader.unclaimed < 0 or (reader.unclaimed > 0 and not self.has_data and not self.extensible):
            raise ValueError(f"The message has {reader.bytes.size} bytes, but {self.name} has {self.dtype.itemsize}")
        return self.read(self.name, reader, 0, ())

    def encode(self, fields: Mapping[str, Any]) -> bytes:
        """The message with these fields. Those that are left out are zero. A wrong one raises ValueError."""
        out = bytearray(_padded(self.dtype.itemsize) if self.has_data else self.dtype.itemsize)
        self.write(self.name, out, 0, (), fields)
        return bytes(out)

    def read(self, path: str, reader: _Reader, start: int, shape: tuple[int, ...]) -> Any:
        if not shape:
            return {field.name: field.read(f"{path}.{field.name}", reader, start) for field in self.fields}
        if not self.has_data:
            return reader.array(self.dtype, start, shape)
        stride = math.prod(shape[1:]) * self.dtype.itemsize
        return [self.read(f"{path}[{i}]", reader, start + i * stride, shape[1:]) for i in range(shape[0])]

    def write(self, path: str, out: bytearray, start: int, shape: tuple[int, ...], value: Any) -> None:
        if isinstance(value, np.ndarray | np.void):
            if value.dtype != self.dtype or value.size != math.prod(shape) or self.has_data:
                raise ValueError(f"{path} takes dicts, or {math.prod(shape)} elements of a dtype with a fixed size")
            # Assigning field by field leaves the padding zero.
            copy = np.zeros(value.shape, self.dtype)
            _copy_fields(copy, value)
            out[start : start + copy.nbytes] = copy.reshape(-1).view(np.uint8).tobytes()
        elif shape:
            if not isinstance(value, list | tuple) or len(value) != shape[0]:
                raise ValueError(f"{path} takes a list of {shape[0]} elements")
            stride = math.prod(shape[1:]) * self.dtype.itemsize
            for i, element in enumerate(value):
                self.write(f"{path}[{i}]", out, start + i * stride, shape[1:], element)
        elif not isinstance(value, Mapping) or not set(value) <= set(self.dtype.names):
            raise ValueError(f"{path} takes a dict with keys from {list(self.dtype.names)}")
        else:
            for field in self.fields:
                if field.name in value:
                    field.write(f"{path}.{field.name}", out, start, value[field.name])


def _copy_fields(target: np.ndarray, source: np.ndarray | np.void) -> None:
    for name in target.dtype.names:
        if target[name].dtype.names:
            _copy_fields(target[name], source[name])
        else:
            target[name] = source[name]


def _accepts(own: bytes, announced: bytes) -> bool:
    """Whether the announced version differs only by more fields in its outermost struct, enum constants and maxima."""
    own, announced = (re.sub(rb"\[<=\d+", b"[<=", text) for text in (own, announced))
    *nested, root = re.split(rb"\n(?=enum |struct )", own)[1:]
    fields = announced.rpartition(b"\nstruct ")[2].partition(b"\n")[2]
    known = (any(b"\n" + each + end in announced for end in (b" ", b"\n")) for each in nested)
    return fields.startswith(root.partition(b"\n")[2]) and all(known)
