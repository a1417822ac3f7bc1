"""Ending a program and all that it has started, even if its caller is killed without warning.

MiniZinc puts its solver in a process group of its own, so only a session holds them both. This
file is also the guard's script, which has to start quickly: it imports nothing of pyfz.
"""

import os
import signal
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import IO

SECONDS_TO_END = 2.0  # between SIGTERM, on which MiniZinc removes its files, and SIGKILL


@contextmanager
def guarded(
    command: list[str], output: IO[bytes], errors: IO[bytes]
) -> Iterator[subprocess.Popen[bytes]]:
    """The running command. The guard acts when its pipe closes, which no death can prevent."""
    script = [sys.executable, "-I", "-S", __file__]
    with subprocess.Popen(script, stdin=subprocess.PIPE, start_new_session=True) as guard:
        assert guard.stdin is not None
        with subprocess.Popen(
            command, stdin=subprocess.DEVNULL, stdout=output, stderr=errors, start_new_session=True
        ) as process:
            try:
                os.write(guard.stdin.fileno(), str(process.pid).encode())
                yield process
            finally:
                guard.stdin.close()
                process.terminate()


def _end_session(leader: int) -> None:
    with suppress(OSError):  # raised once the leader is gone
        os.kill(leader, signal.SIGTERM)
        deadline = time.monotonic() + SECONDS_TO_END
        while time.monotonic() < deadline:
            time.sleep(0.01)
            os.kill(leader, 0)
        os.kill(leader, signal.SIGKILL)
    killed: set[int] = set()
    while members := _members(leader) - killed:  # one may have started another meanwhile
        for member in members:
            with suppress(OSError):
                os.kill(member, signal.SIGKILL)
        killed |= members


def _members(session: int) -> set[int]:
    """None are found on a system without /proc."""
    members = set()
    if os.path.isdir("/proc"):
        for name in os.listdir("/proc"):
            with suppress(OSError):
                if name.isdigit() and os.getsid(int(name)) == session:
                    members.add(int(name))
    return members


if __name__ == "__main__" and (told := sys.stdin.read()) and os.name == "posix":
    _end_session(int(told))
