"""Servers and clients. The Java classes NativeServer and NativeClient describe them."""

import threading
import zlib

import ecal.nanobind_core as ecal

from . import pattern
from .entities import OPEN, Entity, data_type, find
from .protocol import Command, Request, Row, Rows

_ECHO_RETURN_VALUE = 7
_LONGEST_HOLD_SECONDS = 30


def _method(name: str, request: Request) -> ecal.ServiceMethodInformation:
    method = ecal.ServiceMethodInformation()
    method.method_name = name
    method.request_type = data_type(request)
    method.response_type = data_type(request)
    return method


class Server(Entity):
    def __init__(self, request: Request) -> None:
        super().__init__()
        self.released = threading.Event()
        released = self.released

        def echo(_method: ecal.ServiceMethodInformation, payload: bytes) -> tuple[int, bytes]:
            return _ECHO_RETURN_VALUE, payload

        def hold(_method: ecal.ServiceMethodInformation, _payload: bytes) -> tuple[int, bytes]:
            released.wait(_LONGEST_HOLD_SECONDS)
            return 0, b"late"

        self._server = ecal.ServiceServer(request["topic"])
        for handler in (echo, hold):
            self._server.set_method_callback(_method(handler.__name__, request), handler)

    def connection_count(self) -> int:
        return int(self._server.is_connected())

    def close(self) -> None:
        self.released.set()
        del self._server


class Client(Entity):
    def __init__(self, request: Request) -> None:
        super().__init__()
        self.client = ecal.ServiceClient(
            request["topic"], {_method("echo", request)} if request["type_name"] else set()
        )

    def connection_count(self) -> int:
        return sum(instance.is_connected() for instance in self.client.get_client_instances())

    def close(self) -> None:
        del self.client


def _open(kind: type[Server] | type[Client]) -> Command:
    def command(request: Request) -> Rows:
        OPEN[request["entity"]] = kind(request)
        return []

    return command


def _release(request: Request) -> Rows:
    find(request).released.set()
    return []


def _response(response: ecal.ServiceResponse) -> Row:
    return {
        "state": response.call_state.name,
        "return_value": response.ret_state,
        "error": response.error_msg,
        "method": response.service_method_information.method_name,
        "service": response.server_id.service_name,
        "pid": response.server_id.service_id.process_id,
        "start": response.response[:1024],
        "crc32": zlib.crc32(response.response),
    }


def _call(request: Request) -> Rows:
    if "size" in request:
        payload = pattern.of(int(request["size"]), int(request["seed"]))
    else:
        payload = bytes.fromhex(request["payload"])
    instances = find(request).client.get_client_instances()
    timeout = int(request["timeout_ms"])
    return [_response(instance.call_with_response(request["method"], payload, timeout)[1]) for instance in instances]


def _server_methods(request: Request) -> Rows:
    servers = ecal.monitoring.get_monitoring().servers
    return [
        {
            "name": method.method_name,
            "request": method.request_datatype_information.name,
            "response": method.response_datatype_information.name,
            "encoding": method.request_datatype_information.encoding,
            "calls": method.call_count,
        }
        for server in servers
        if server.service_name == request["service"]
        for method in server.methods
    ]


COMMANDS: dict[str, Command] = {
    "server": _open(Server),
    "client": _open(Client),
    "release": _release,
    "call": _call,
    "server_methods": _server_methods,
}
