"""Stays in one place of a lock or event until its input ends: holder.py mutex|flag|wait FILE."""

import ctypes
import mmap
import platform
import sys
import threading

LIBC = ctypes.CDLL(None)
MUTEX_SIZE = 48 if platform.machine() == "aarch64" else 40
CONDITION_SIZE = 48


def wait_for_ever(mutex: ctypes.c_void_p, condition: ctypes.c_void_p, locked: threading.Event) -> None:
    LIBC.pthread_mutex_lock(mutex)
    locked.set()
    while True:
        LIBC.pthread_cond_wait(condition, mutex)


def main(place: str, path: str) -> None:
    with open(path, "r+b") as file:
        memory = mmap.mmap(file.fileno(), 0)
    address = ctypes.addressof(ctypes.c_char.from_buffer(memory))
    mutex, condition = ctypes.c_void_p(address), ctypes.c_void_p(address + MUTEX_SIZE)
    if place == "wait":
        locked = threading.Event()
        threading.Thread(target=wait_for_ever, args=(mutex, condition, locked), daemon=True).start()
        locked.wait()
    # The waiter gives the mutex up only inside its wait.
    LIBC.pthread_mutex_lock(mutex)
    if place == "flag":
        memory[MUTEX_SIZE + CONDITION_SIZE] = 1
    if place != "mutex":
        LIBC.pthread_mutex_unlock(mutex)
    print("ready", flush=True)
    sys.stdin.read()


main(*sys.argv[1:])
