"""Publishers and the ways to send."""

import struct
from typing import Any

import ecal.nanobind_core as ecal
from ecal.msg.proto.core import Publisher as ProtobufPublisher
from ecal.msg.string.core import Publisher as StringPublisher
from google.protobuf import descriptor_pb2, message_factory, text_format

from . import entities, pattern
from .person import Person
from .protocol import Command, Request, Rows, flag

_LAYERS = {
    "shm": ecal.TransportType.SHM,
    "udp": ecal.TransportType.UDP_MC,
    "tcp": ecal.TransportType.TCP,
}


class Publisher(entities.Entity):
    def __init__(self, request: Request) -> None:
        super().__init__()
        topic, config = request["topic"], _configuration(request)
        on_event = self.event_callback(request, "subscriber_datatype")
        self.native: Any
        if request["format"] == "text":
            self.native = StringPublisher(topic, config, on_event)
        elif request["format"] in ("person", "protobuf"):
            self.message_type = Person if request["format"] == "person" else _message_type(request)
            self.native = ProtobufPublisher(self.message_type, topic, config, on_event)
        elif request["format"] == "bytes":
            self.native = ecal.Publisher(topic, entities.data_type(request), config, on_event)
        else:
            raise ValueError(f"cannot publish the format {request['format']}")

    def connection_count(self) -> int:
        return self.native.get_subscriber_count()

    def close(self) -> None:
        del self.native


def _message_type(request: Request) -> type:
    files = descriptor_pb2.FileDescriptorSet.FromString(bytes.fromhex(request["descriptor"])).file
    return message_factory.GetMessages(files)[request["type_name"]]


def _configuration(request: Request) -> ecal.PublisherConfiguration:
    config = ecal.get_publisher_configuration()
    entities.choose_layers(config, request)
    if "priority_local" in request:
        config.layer_priority_local = _layers(request["priority_local"])
    if "priority_network" in request:
        config.layer_priority_remote = _layers(request["priority_network"])
    if "zero_copy" in request:
        config.layer.shm.zero_copy_mode = flag(request["zero_copy"])
    if "buffer_count" in request:
        config.layer.shm.memfile_buffer_count = int(request["buffer_count"])
    if "acknowledge_ms" in request:
        config.layer.shm.acknowledge_timeout_ms = int(request["acknowledge_ms"])
    return config


def _layers(names: str) -> list[ecal.TransportType]:
    return [_LAYERS[name] for name in names.split(",") if name]


def _create(request: Request) -> Rows:
    entities.OPEN[request["entity"]] = Publisher(request)
    return []


def _send(request: Request, message: object) -> Rows:
    return [{"sent": entities.find(request).native.send(message, int(request.get("time", -1)))}]


def _send_burst(request: Request) -> Rows:
    publisher, size = entities.find(request), int(request["size"])
    numbers = range(int(request["count"]))
    return [{"sent": sum(publisher.native.send(pattern.numbered(n, size)) for n in numbers)}]


COMMANDS: dict[str, Command] = {
    "publisher": _create,
    "send_bytes": lambda r: _send(r, bytes.fromhex(r["content"])),
    "send_text": lambda r: _send(r, r["text"]),
    "send_person": lambda r: _send(r, text_format.Parse(r["text"], entities.find(r).message_type())),
    "send_struct": lambda r: _send(r, struct.pack(r["struct"], *map(int, r["values"].split()))),
    "send_pattern": lambda r: _send(r, pattern.of(int(r["size"]), int(r["seed"]))),
    "send_burst": _send_burst,
}
