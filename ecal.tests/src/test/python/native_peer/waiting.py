"""Waiting for state that eCAL offers only as a query."""

import time
from collections.abc import Callable

from .protocol import Request, timeout_seconds


def wait_until(condition: Callable[[], bool], request: Request) -> bool:
    deadline = time.monotonic() + timeout_seconds(request)
    while not condition():
        if time.monotonic() >= deadline:
            return False
        time.sleep(0.002)
    return True
