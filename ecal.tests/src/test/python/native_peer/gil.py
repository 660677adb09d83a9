"""Avoids a deadlock in the wheel when a subscriber closes while messages arrive.

The wheel removes a receive callback while it holds the GIL, and a delivery waits for the GIL
while it holds the lock that the removal needs. A call through ctypes releases the GIL.
"""

import ctypes
from pathlib import Path

import ecal.nanobind_core as ecal

_CORE = ctypes.CDLL(str(Path(ecal.__file__).with_name("libecal_core.so.6")))
_REMOVE = _CORE["_ZN4eCAL11CSubscriber21RemoveReceiveCallbackEv"]
_REMOVE.restype = None


def remove_receive_callback(subscriber: ecal.Subscriber) -> None:
    # nanobind stores the offset of the C++ object right after the Python object header.
    offset = ctypes.c_int32.from_address(id(subscriber) + object.__basicsize__).value
    _REMOVE(ctypes.c_void_p(id(subscriber) + offset))
