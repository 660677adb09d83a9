"""The native counterpart of LedgerNode: ledger.py STREAM FILE (send|receive):LANE:LAYER..."""

import os
import random
import struct
import sys
import threading
import time
import zlib
from typing import Any

import ecal.nanobind_core as ecal

SEND, SAMPLE, DAMAGED = 1, 2, 3
SENT = 0
READERS_PER_STREAM = 1_000_000

stream = int(sys.argv[1])
ledger = os.open(sys.argv[2], os.O_WRONLY | os.O_APPEND)


def write(*words: int) -> None:
    os.write(ledger, struct.pack(">9q", *words))


def checksum(content: bytes) -> bytes:
    return zlib.crc32(content).to_bytes(4, "big")


def restricted(config: Any, wanted: str) -> Any:
    for layer in ("shm", "udp", "tcp"):
        getattr(config.layer, layer).enable = layer == wanted.lower()
    return config


def send(lane: int, publisher: ecal.Publisher) -> None:
    chance = random.Random(lane)
    for sequence in range(1, sys.maxsize):
        start = time.monotonic_ns()
        size = chance.randrange(200 if chance.randrange(10) else 8000)
        content = struct.pack(">3q", stream, sequence, start) + chance.randbytes(size)
        # Its result is false without a subscriber, also if the message goes out.
        publisher.send(content + checksum(content))
        write(SEND, lane, stream, sequence, start, 1, SENT, 0, 0)
        time.sleep(chance.uniform(0, 0.2))


def checker(lane: int) -> Any:
    def check(_publisher: object, _type: object, data: ecal.ReceiveCallbackData) -> None:
        payload = data.buffer
        kind = SAMPLE if payload[-4:] == checksum(payload[:-4]) else DAMAGED
        origin = struct.unpack(">3q", payload[:24].ljust(24))
        write(kind, lane, *origin, 1, stream * READERS_PER_STREAM + lane, data.send_clock, -1)

    return check


def main() -> None:
    ecal.initialize(ecal.init.get_configuration(), "native ledger")
    subscribers = {}
    for direction, lane, layer in (argument.split(":") for argument in sys.argv[3:]):
        if direction == "send":
            config = restricted(ecal.get_publisher_configuration(), layer)
            publisher = ecal.Publisher("lane" + lane, ecal.DataTypeInformation(), config)
            threading.Thread(target=send, args=(int(lane), publisher), daemon=True).start()
        else:
            config = restricted(ecal.get_subscriber_configuration(), layer)
            subscribers[int(lane)] = ecal.Subscriber("lane" + lane, ecal.DataTypeInformation(), config)
    # Only now: the wheel holds the GIL while it creates a subscriber, and may then wait for a delivery that needs it.
    for number, subscriber in subscribers.items():
        subscriber.set_receive_callback(checker(number))
    sys.stdin.read()
    os._exit(0)  # The wheel can deadlock when it finalises during a delivery.


main()
