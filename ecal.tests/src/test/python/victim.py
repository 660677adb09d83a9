"""The native counterpart of JavaVictim: victim.py publisher|subscriber TOPIC_PREFIX."""

import os
import random
import sys
import threading
import time
import zlib
from typing import Any

import ecal.nanobind_core as ecal

LAYERS = {"COPYING": "shm", "ZERO_COPY": "shm", "ACKNOWLEDGED": "shm", "UDP": "udp", "TCP": "tcp"}


def checksum(content: bytes) -> bytes:
    return zlib.crc32(content).to_bytes(4, "big")


def restricted(config: Any, route: str) -> Any:
    for layer in ("shm", "udp", "tcp"):
        getattr(config.layer, layer).enable = layer == LAYERS[route]
    return config


class Receiver:
    def __init__(self, prefix: str, route: str) -> None:
        self.route = route
        self.received = self.wrong = self.newest = 0
        config = restricted(ecal.get_subscriber_configuration(), route)
        self._subscriber = ecal.Subscriber(prefix + route, ecal.DataTypeInformation(), config)

    def listen(self) -> None:
        self._subscriber.set_receive_callback(self._check)

    def _check(self, _publisher: object, _type: object, data: ecal.ReceiveCallbackData) -> None:
        time.sleep(0.002)  # So that a fault often finds a callback running.
        payload = data.buffer
        made = int.from_bytes(payload[:8], "big")
        self.received += 1
        if payload[-4:] == checksum(payload[:-4]) and made > self.newest:
            self.newest = made
        else:
            self.wrong += 1
            print(f"{self.route}: a wrong message of {made} after {self.newest}", file=sys.stderr)


def send(prefix: str, route: str) -> None:
    config = restricted(ecal.get_publisher_configuration(), route)
    config.layer.shm.zero_copy_mode = route == "ZERO_COPY"
    config.layer.shm.acknowledge_timeout_ms = 200 if route == "ACKNOWLEDGED" else 0
    publisher = ecal.Publisher(prefix + route, ecal.DataTypeInformation(), config)
    chance = random.Random(route)
    while True:
        size = chance.randrange(3000 if chance.randrange(16) else 100_000)
        content = time.monotonic_ns().to_bytes(8, "big") + chance.randbytes(size)
        publisher.send(content + checksum(content))
        time.sleep(chance.uniform(0, 0.04))


def main(role: str, prefix: str) -> None:
    ecal.initialize(ecal.init.get_configuration(), "wheel victim")
    receivers = []
    for route in LAYERS:
        if role == "publisher":
            threading.Thread(target=send, args=(prefix, route), daemon=True).start()
        else:
            receivers.append(Receiver(prefix, route))
    # Only now: the wheel holds the GIL while it creates a subscriber, and may then wait for a
    # delivery that needs the GIL.
    for receiver in receivers:
        receiver.listen()
    print("ready", os.getpid(), flush=True)
    for _ in sys.stdin:
        stalest = min(receivers, key=lambda receiver: receiver.newest)
        received, wrong = sum(r.received for r in receivers), sum(r.wrong for r in receivers)
        print("tally", received, wrong, stalest.route, stalest.newest, flush=True)
    os._exit(0)  # The wheel can deadlock when it finalises during a delivery.


main(*sys.argv[1:])
