"""Real scheduler and worker processes, all bound to 127.0.0.1."""

import os
import signal
import socket
import subprocess
import sys
import time
from pathlib import Path

import distributed
import psutil

from pyfz.tools.installation import PACKAGE
from tests.conftest import PATIENCE


def until(holds):
    deadline = time.monotonic() + PATIENCE
    while not holds():
        assert time.monotonic() < deadline
        time.sleep(0.05)


def free_address():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return f"tcp://127.0.0.1:{probe.getsockname()[1]}"


class Cluster:
    def __init__(self, folder, tls=None):
        """With `tls`, a certificate and its key, all talk in TLS and trust only that one."""
        self.folder, self.address, self.processes = folder, free_address(), []
        self.flags, security = ["--no-dashboard", "--dashboard-address", "127.0.0.1:0"], None
        if tls:
            self.address = self.address.replace("tcp", "tls")
            self.flags += ["--tls-ca-file", tls[0], "--tls-cert", tls[0], "--tls-key", tls[1]]
            security = {"tls_ca_file": tls[0], "tls_client_cert": tls[0], "tls_client_key": tls[1]}
        self.scheduler = self._start("scheduler", "--host", self.address)
        self.client = distributed.Client(
            self.address, timeout=200, security=security, set_as_default=False
        )

    def _start(self, role, *words):
        command = [sys.executable, "-P", "-m", f"distributed.cli.dask_{role}", *words, *self.flags]
        environment = {**os.environ, "PYTHONPATH": str(PACKAGE.parent)}
        self.processes.append(
            subprocess.Popen(
                command,
                cwd=self.folder,
                env=environment,
                stderr=subprocess.DEVNULL,
                process_group=0,
            )
        )
        return self.processes[-1]

    def start_worker(self, *words):
        host = self.address.rpartition(":")[0]
        return self._start("worker", self.address, "--host", host, "--nthreads", "1", *words)

    def join(self, *words):
        known = set(self.client.nthreads())
        worker = self.start_worker("--no-nanny", *words)
        until(lambda: set(self.client.nthreads()) - known)
        return worker

    def busy(self):
        """How many workers have a thread in a task, whether or not it was cancelled."""
        return sum(self.client.run(lambda dask_worker: bool(dask_worker.active_threads)).values())

    def wanted(self):
        """How many workers an adaptive cluster would have now."""
        return self.client.sync(self.client.scheduler.adaptive_target)

    def tasks(self):
        return sum(map(len, self.client.processing().values()))

    def freeze_at_next_result(self):
        """Each worker stops itself when it is next asked for a task's result."""

        def prepare(dask_worker):
            hand_over = dask_worker.handlers["get_data"]

            async def freeze(comm, **request):
                dask_worker.handlers["get_data"] = hand_over
                os.kill(os.getpid(), signal.SIGSTOP)
                return await hand_over(comm, **request)

            dask_worker.handlers["get_data"] = freeze

        self.client.run(prepare)

    def close(self):
        self.client.close(timeout=1)
        for process in self.processes:
            if process.poll() is None:
                os.killpg(process.pid, signal.SIGKILL)
            process.wait()


def certificate(name):
    """Makes one that is its own authority. Returns its file, and that of its key."""
    files = str(Path(f"{name}.pem").absolute()), str(Path(f"{name}.key").absolute())
    command = ["openssl", "req", "-x509", "-nodes", "-newkey", "rsa:2048", "-days", "2"]
    command += ["-subj", f"/CN={name}", "-out", files[0], "-keyout", files[1]]
    subprocess.run(command, check=True, capture_output=True)
    return files


def is_alive(pid):
    try:
        return psutil.Process(pid).status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False
