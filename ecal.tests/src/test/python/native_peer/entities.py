"""The table of open entities, and the commands that every kind of entity answers."""

from __future__ import annotations

import queue
from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any

import ecal.nanobind_core as ecal

from .protocol import Command, Request, Row, Rows, flag, timeout_seconds
from .waiting import wait_until


class Entity(ABC):
    def __init__(self) -> None:
        self.events: queue.SimpleQueue[Row] = queue.SimpleQueue()

    @abstractmethod
    def connection_count(self) -> int: ...

    @abstractmethod
    def close(self) -> None: ...

    def event_callback(self, request: Request, type_attribute: str) -> Callable[[ecal.TopicId, Any], None] | None:
        if not flag(request.get("events", "")):
            return None
        events = self.events

        def record(peer: ecal.TopicId, event: Any) -> None:
            data_type = getattr(event, type_attribute)
            events.put(
                {
                    "kind": event.event_type.name,
                    "pid": peer.topic_id.process_id,
                    "type_name": data_type.name,
                    "encoding": data_type.encoding,
                }
            )

        return record


OPEN: dict[str, Any] = {}


def find(request: Request) -> Any:
    return OPEN[request["entity"]]


def data_type(request: Request) -> ecal.DataTypeInformation:
    return ecal.DataTypeInformation(
        name=request.get("type_name", ""),
        encoding=request.get("encoding", ""),
        descriptor=bytes.fromhex(request.get("descriptor", "")),
    )


def choose_layers(config: Any, request: Request) -> None:
    if "layers" in request:
        for layer in ("shm", "udp", "tcp"):
            getattr(config.layer, layer).enable = layer in request["layers"].split(",")


def take(rows: queue.SimpleQueue[Row], request: Request) -> Rows:
    try:
        return [rows.get(timeout=timeout_seconds(request))]
    except queue.Empty:
        return []


def close_all() -> None:
    while OPEN:
        OPEN.popitem()[1].close()


def _close(request: Request) -> Rows:
    if entity := OPEN.pop(request["entity"], None):
        entity.close()
    return []


def _await_connections(request: Request) -> Rows:
    entity = find(request)
    wait_until(lambda: entity.connection_count() == int(request["count"]), request)
    return [{"count": entity.connection_count()}]


COMMANDS: dict[str, Command] = {
    "close": _close,
    "connections": lambda request: [{"count": find(request).connection_count()}],
    "await_connections": _await_connections,
    "next_event": lambda request: take(find(request).events, request),
}
