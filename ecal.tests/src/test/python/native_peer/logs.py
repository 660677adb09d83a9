"""eCAL's log, in both directions."""

import ecal.nanobind_core as ecal

from .protocol import Command, Request, Rows


def _log(request: Request) -> Rows:
    ecal.logging.log(ecal.logging.LogLevel[request["level"]], request["message"])
    return []


def _take_log(_request: Request) -> Rows:
    return [
        {
            "time": entry.time,
            "host": entry.host_name,
            "pid": entry.process_id,
            "unit_name": entry.unit_name,
            "level": entry.level.name,
            "message": entry.content,
        }
        for entry in ecal.logging.get_logging() or []
    ]


COMMANDS: dict[str, Command] = {"log": _log, "take_log": _take_log}
