"""Records the wheel's registrations as hex files; see resources/datagrams/README.md."""

import itertools
import os
import socket
import time
from pathlib import Path

import ecal.nanobind_core as ecal
from ecal.msg.proto.core import Publisher as ProtobufPublisher
from ecal.msg.string.core import Publisher as StringPublisher
from ecal.msg.string.core import Subscriber as StringSubscriber
from native_peer.person import Person

PORT = 21400
HEADER_SIZE = 24
COMMAND_OFFSET = HEADER_SIZE + 14
WHOLE, ANNOUNCEMENT = 3, 1
SHORTEST_RUN = 64


def hex_lines(data: bytes) -> list[str]:
    lines: list[str] = []
    runs = (bytes(run) for _, run in itertools.groupby(data))
    for long, group in itertools.groupby(runs, lambda run: len(run) >= SHORTEST_RUN):
        if long:
            lines += [f"{run[0]:02x} * {len(run)}" for run in group]
        else:
            plain = b"".join(group)
            lines += [plain[i : i + 24].hex(" ") for i in range(0, len(plain), 24)]
    return lines


def save(name: str, comment: str, *datagrams: bytes) -> None:
    blocks = ["\n".join([f"# {len(d)} bytes", *hex_lines(d)]) for d in datagrams]
    Path(f"{name}.hex").write_text(f"# {comment}\n" + "\n\n".join(blocks) + "\n")


def receive(listener: socket.socket, command: int, containing: bytes = b"") -> bytes:
    while True:
        data = listener.recv(65536)
        if data[8] == WHOLE and data[COMMAND_OFFSET] == command and containing in data:
            return data


def listen() -> socket.socket:
    listener = socket.socket(type=socket.SOCK_DGRAM)
    listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
    listener.bind(("127.255.255.255", PORT))
    listener.settimeout(5)
    return listener


def main() -> None:
    config = ecal.Configuration()
    config.registration.local.udp.port = PORT
    config.registration.registration_refresh = 100
    ecal.initialize(config, "demo")
    ecal.process.set_state(ecal.process.Severity.WARNING, ecal.process.SeverityLevel.LEVEL3, "low fuel")
    text, people, reader = (
        StringPublisher("hello"),
        ProtobufPublisher(Person, "person"),
        StringSubscriber("hello"),
    )
    reader.set_receive_callback(lambda *_: None)
    while not (text.get_subscriber_count() and reader.get_publisher_count()):
        time.sleep(0.01)
    text.send("Hello")
    time.sleep(0.3)

    with listen() as listener:
        save("process", "A process with a state.", receive(listener, 4))
        save(
            "publisher-string",
            "A string publisher on shared memory.",
            receive(listener, 2, b"hello"),
        )
        save(
            "publisher-person",
            "A protobuf publisher without subscribers.",
            receive(listener, 2, b"person"),
        )
        save("subscriber", "A string subscriber.", receive(listener, 3))
        del text
        save(
            "publisher-string-gone",
            "The string publisher unregisters.",
            receive(listener, 12),
        )
        del people
        save(
            "publisher-person-gone",
            "The protobuf publisher unregisters.",
            receive(listener, 12),
        )
        del reader
        save("subscriber-gone", "The subscriber unregisters.", receive(listener, 13))

        big = ecal.Publisher("big", ecal.DataTypeInformation("big", "raw", b"a" * 40_000 + b"b" * 30_000))
        while (announcement := listener.recv(65536))[8] != ANNOUNCEMENT:
            pass
        fragments = [listener.recv(65536) for _ in range(announcement[16])]
        save(
            "publisher-fragmented",
            "An announcement and its fragments.",
            announcement,
            *fragments,
        )
        del big
        ecal.finalize()
        save("process-gone", "The process unregisters.", receive(listener, 14))
    print("process id", os.getpid())


main()
