"""Serves requests until stdin ends or SIGTERM arrives. The argument is the unit name."""

import os
import signal
import sys
import threading
import traceback
from pathlib import Path
from typing import TextIO

import ecal.nanobind_core as ecal

from . import protocol


class Dispatcher:
    """Gives each request a thread, so that one that waits does not hold up the next."""

    def __init__(self, commands: dict[str, protocol.Command], replies: TextIO) -> None:
        self._commands = commands
        self._replies = replies
        self._writing = threading.Lock()

    def submit(self, line: str) -> None:
        arguments = line.rstrip("\n").split(" ", 2)
        threading.Thread(target=self._answer, args=arguments, daemon=True).start()

    def _answer(self, number: str, name: str, fields: str) -> None:
        try:
            status, rows = "ok", self._commands[name](protocol.decode(fields))
        except Exception:  # noqa: BLE001 - the test that asked reports it
            status, rows = "error", [{"trace": traceback.format_exc()}]
        with self._writing:
            print(number, status, protocol.encode(rows), file=self._replies, flush=True)


def main() -> None:
    # eCAL and its bindings print to stdout, some on import, so replies get their own descriptor.
    replies = os.fdopen(os.dup(1), "w")
    os.dup2(2, 1)
    from . import entities, logs, monitoring, process, publishers, services, subscribers

    commands: dict[str, protocol.Command] = {}
    for module in (entities, logs, monitoring, process, publishers, services, subscribers):
        commands.update(module.COMMANDS)
    dispatcher = Dispatcher(commands, replies)

    signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))
    # Only a configuration object from this call carries the settings of $ECAL_DATA/ecal.yaml.
    ecal.initialize(ecal.init.get_configuration(), sys.argv[1], ecal.init.ALL)
    try:
        ecal.ok()  # The first call opens the shutdown event.
        for line in sys.stdin:
            dispatcher.submit(line)
    finally:
        signal.signal(signal.SIGTERM, signal.SIG_IGN)
        entities.close_all()
        ecal.finalize()
        event = Path(f"/dev/shm/ecal_shutdown_process_{os.getpid()}_evt")
        event.unlink(missing_ok=True)


main()
