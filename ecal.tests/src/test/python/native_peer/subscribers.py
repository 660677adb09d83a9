"""Subscribers, which report each message or only the tally of a numbered burst."""

import queue
import struct
import zlib
from collections.abc import Callable
from dataclasses import asdict, dataclass
from typing import Any

import ecal.nanobind_core as ecal
from ecal.msg.proto.core import DynamicSubscriber
from ecal.msg.proto.core import Subscriber as ProtobufSubscriber
from ecal.msg.string.core import Subscriber as StringSubscriber
from google.protobuf import text_format

from . import entities, gil, pattern
from .person import Person
from .protocol import Command, Request, Row, Rows
from .waiting import wait_until

_LARGEST_REPORTED_CONTENT = 4096


@dataclass
class Tally:
    count: int = 0
    first: int = -1
    last: int = -1
    in_order: bool = True

    def add(self, _publisher: object, _type: object, data: ecal.ReceiveCallbackData) -> None:
        number = pattern.number_of(data.buffer)
        if self.count == 0:
            self.first = number
        self.in_order = self.in_order and number > self.last
        self.count += 1
        self.last = number


class Subscriber(entities.Entity):
    def __init__(self, request: Request) -> None:
        super().__init__()
        self.messages: queue.SimpleQueue[Row] = queue.SimpleQueue()
        self.tally = Tally()
        self._decode: Callable[[bytes, ecal.DataTypeInformation], object] | None = None
        topic, kind = request["topic"], request["format"]
        config = ecal.get_subscriber_configuration()
        entities.choose_layers(config, request)
        on_event = self.event_callback(request, "publisher_datatype")
        if kind == "text":
            self._adopt(StringSubscriber(topic, config, on_event))
        elif kind == "person":
            self._adopt(ProtobufSubscriber(Person, topic, config, on_event))
        elif kind == "dynamic":
            self._adopt(DynamicSubscriber(topic, config, on_event))
        else:
            self._native = ecal.Subscriber(topic, entities.data_type(request), config, on_event)
        if layout := request.get("struct"):
            self._decode = lambda content, _type: " ".join(map(str, struct.unpack(layout, content)))
        self._native.set_receive_callback(self.tally.add if kind == "burst" else self._report)

    def connection_count(self) -> int:
        return self._native.get_publisher_count()

    def close(self) -> None:
        gil.remove_receive_callback(self._native)
        del self._native

    def _adopt(self, binding: Any) -> None:
        # A binding's own callback hides the bytes and the publisher's type, which tests check.
        self._native = binding._subscriber
        self._decode = binding._deserializer.deserialize

    def _report(
        self,
        publisher: ecal.TopicId,
        data_type: ecal.DataTypeInformation,
        data: ecal.ReceiveCallbackData,
    ) -> None:
        content = data.buffer
        row = {
            "size": len(content),
            "crc32": zlib.crc32(content),
            "clock": data.send_clock,
            "time": data.send_timestamp,
            "pid": publisher.topic_id.process_id,
            "publisher_id": publisher.topic_id.entity_id,
            "type_name": data_type.name,
            "encoding": data_type.encoding,
        }
        if len(content) <= _LARGEST_REPORTED_CONTENT:
            row["content"] = content
        if self._decode:
            try:
                row["text"] = _as_text(self._decode(content, data_type))
            except Exception as error:  # noqa: BLE001 - the test that asked reports it
                row["undecodable"] = repr(error.__context__ or error)
        self.messages.put(row)


def _as_text(message: Any) -> str:
    if isinstance(message, str):
        return message
    return text_format.MessageToString(message, as_one_line=True, as_utf8=True)


def _create(request: Request) -> Rows:
    entities.OPEN[request["entity"]] = Subscriber(request)
    return []


def _await_burst(request: Request) -> Rows:
    tally = entities.find(request).tally
    wait_until(lambda: tally.last >= int(request["last"]), request)
    return [asdict(tally)]


COMMANDS: dict[str, Command] = {
    "subscriber": _create,
    "next_message": lambda r: entities.take(entities.find(r).messages, r),
    "await_burst": _await_burst,
}
