"""The process as a whole: its state, and shutdown requests in both directions."""

import ecal.nanobind_core as ecal

from .protocol import Command, Request, Rows
from .waiting import wait_until


def _describe(_request: Request) -> Rows:
    port = ecal.get_configuration().registration.local.udp.port
    return [{"version": ecal.get_version_string(), "registration_port": port}]


def _set_state(request: Request) -> Rows:
    ecal.process.set_state(
        ecal.process.Severity[request["severity"]],
        ecal.process.SeverityLevel[f"LEVEL{request['level']}"],
        request["info"],
    )
    return []


def _request_shutdown(request: Request) -> Rows:
    ecal.shutdown_process_by_pid(int(request["pid"]))
    return []


def _await_shutdown_request(request: Request) -> Rows:
    return [{"requested": wait_until(lambda: not ecal.ok(), request)}]


COMMANDS: dict[str, Command] = {
    "describe": _describe,
    "set_state": _set_state,
    "request_shutdown": _request_shutdown,
    "await_shutdown_request": _await_shutdown_request,
}
