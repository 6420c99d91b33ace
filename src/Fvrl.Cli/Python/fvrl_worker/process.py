"""The worker's pipes, and its end: it never outlives the tool."""

from __future__ import annotations

import contextlib
import ctypes
import io
import os
import select
import signal
import struct
import sys
import threading

_HEAD = struct.Struct("<4sI")
_SET_PARENT_DEATH_SIGNAL, _SET_PIPE_SIZE = 1, 1031
_TRIM_THRESHOLD, _MMAP_THRESHOLD = -1, -3

# The most that Linux gives any user. A message that fits is passed without waking its reader again and again.
_PIPE_BYTES = 1 << 20


def keep_freed_memory() -> None:
    """Stops glibc from giving a step's arrays back to the system, only to fault them in again at the next."""
    if sys.platform == "linux" and hasattr(library := ctypes.CDLL(None), "mallopt"):
        library.mallopt(_MMAP_THRESHOLD, 8 << 20)
        library.mallopt(_TRIM_THRESHOLD, 32 << 20)


class Channel:
    """Takes standard input and output for the protocol, so that the model is free to print."""

    def __init__(self) -> None:
        self._requests = open(os.dup(0), "rb", buffering=0)
        self._buffer = memoryview(bytearray(_PIPE_BYTES))
        self._replies = open(os.dup(1), "wb")
        os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
        os.dup2(2, 1)
        for stream in (sys.stdout, sys.stderr):
            if isinstance(stream, io.TextIOWrapper):
                stream.reconfigure(encoding="utf-8", errors="backslashreplace", line_buffering=True)
        if sys.platform == "linux":
            import fcntl

            for pipe in (self._requests, self._replies):
                with contextlib.suppress(OSError):
                    fcntl.fcntl(pipe, _SET_PIPE_SIZE, _PIPE_BYTES)

    def receive(self) -> tuple[bytes, bytearray] | None:
        """The next request's tag and body, or None once the tool has closed the pipe."""
        # The tool waits for each reply, so one read usually brings the whole request, and never more.
        read = self._read(0, _HEAD.size)
        if read is None:
            return None
        tag, length = _HEAD.unpack_from(self._buffer)
        end = _HEAD.size + length
        if end > len(self._buffer):
            self._buffer = memoryview(bytearray(self._buffer[:read]) + bytes(end - read))

        # A model may keep the states that it is given, so they get memory of their own.
        return None if self._read(read, end) is None else (tag, bytearray(self._buffer[_HEAD.size:end]))

    def _read(self, have: int, least: int) -> int | None:
        while have < least:
            if not (more := self._requests.readinto(self._buffer[have:])):
                return None
            have += more
        return have

    def send(self, tag: bytes, body: bytes | memoryview) -> None:
        head = _HEAD.pack(tag, len(body))

        # In one piece and with no copy, where the system can.
        sent = os.writev(self._replies.fileno(), (head, body)) if hasattr(os, "writev") else 0
        if sent < len(head) + len(body):
            self._replies.write((head + body)[sent:])
            self._replies.flush()

    def end_with_tool(self) -> None:
        """Makes sure that the process ends when the tool does, even in a step that never returns."""
        # Ctrl-C reaches the whole group, and the tool needs its workers until it has written what it has.
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        if sys.platform == "linux":
            ctypes.CDLL(None).prctl(_SET_PARENT_DEATH_SIGNAL, signal.SIGKILL)
        if hasattr(select, "poll"):
            threading.Thread(target=self._exit_when_unread, daemon=True).start()

    # For other systems, and for a launcher script that stands between the tool and this process.
    def _exit_when_unread(self) -> None:
        watch = select.poll()
        watch.register(self._replies, select.POLLHUP)
        watch.poll()
        os._exit(1)
