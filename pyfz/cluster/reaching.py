"""Opening and closing a Dask client, and saying why a scheduler cannot be reached."""

import asyncio
import logging
import os
import re
import socket
import ssl
import warnings
from contextlib import suppress
from importlib import import_module
from typing import Any

from pyfz.core.errors import InputError

SECONDS_TO_CONNECT = 4  # for one attempt
SECONDS_TO_CLOSE = 2
HIGHEST_PORT = 65535
TLS_FILES = {
    "DASK_DISTRIBUTED__COMM__TLS__CA_FILE": "distributed.comm.tls.ca-file",
    "DASK_DISTRIBUTED__COMM__TLS__CLIENT__CERT": "distributed.comm.tls.client.cert",
    "DASK_DISTRIBUTED__COMM__TLS__CLIENT__KEY": "distributed.comm.tls.client.key",
}


def load_dask() -> None:
    """Its logs are turned off, since they print a traceback for each event that pyfz deals with."""
    try:
        import_module("distributed")
    except ImportError:
        raise InputError(
            "--cluster needs Dask: install pyfz with its extra, as in pip install '.[cluster]'"
        ) from None
    libraries = "distributed", "tornado", "asyncio"
    for name in [*libraries, *logging.root.manager.loggerDict]:
        if name.partition(".")[0] in libraries:  # some have a level of their own
            logging.getLogger(name).setLevel(logging.CRITICAL + 1)
    warnings.filterwarnings("ignore", module="distributed")


def require_port(address: str) -> None:
    """The system would wrap a number that is too large, and reach some other port."""
    port = re.search(r":0*([0-9]{1,9})[0-9]*/?$", address)
    if port and int(port[1]) > HIGHEST_PORT:
        raise unreachable(address, f"a port is at most {HIGHEST_PORT}")


async def open_client(address: str) -> Any:
    """An asynchronous client. It keeps trying for as long as the port is open but silent."""
    from distributed import Client

    while True:
        client = None
        try:
            client = Client(
                address, timeout=SECONDS_TO_CONNECT, set_as_default=False, asynchronous=True
            )
            return await client
        except BaseException as fault:
            if client is not None:
                await close_client(client)
            if not isinstance(fault, Exception):
                raise
            is_slow = isinstance(fault.__cause__ or fault, TimeoutError)
            if not (is_slow and await asyncio.to_thread(is_listening, address)):
                raise unreachable(address, _reason(address, fault)) from None


async def close_client(client: Any) -> None:
    """The scheduler then cancels whatever this client still has running."""
    try:
        with suppress(Exception):
            await client.close(timeout=SECONDS_TO_CLOSE)
    finally:
        client.status = "closed"  # or its finaliser tries again, and prints a traceback


def is_listening(address: str) -> bool:
    """The port of a scheduler that is busy or stopped is open, and that of a dead one is not."""
    from distributed.comm import get_address_host_port

    try:
        socket.create_connection(get_address_host_port(address), timeout=2).close()
    except (OSError, ValueError, OverflowError):
        return False
    return True


def unreachable(address: str, reason: str) -> InputError:
    return InputError(f"--cluster: cannot reach a scheduler at {address}: {reason}")


def _reason(address: str, fault: Exception) -> str:
    from distributed.comm import CommClosedError

    text, cause = str(fault).partition("\n")[0], str(fault.__cause__ or "")
    if "ssl_context" in text:
        return f"TLS needs certificates: set {', '.join(TLS_FILES)}"
    if isinstance(fault, ssl.SSLError | FileNotFoundError | PermissionError | IsADirectoryError):
        return _fault_in_tls_files(text)
    if isinstance(fault.__cause__, ssl.SSLCertVerificationError):
        return f"its TLS certificate fails the check against {next(iter(TLS_FILES))}: {cause}"
    if "ConnectionRefusedError" in cause:
        return "nothing listens there"
    is_closed = isinstance(fault, CommClosedError) or isinstance(fault.__cause__, CommClosedError)
    if address.startswith("tls://") and (is_closed or "SSL" in text):
        return "TLS failed: it does not use TLS, or does not accept this client's certificate"
    if is_closed:
        return "it closed the connection; if it uses TLS, give a tls:// address"
    if isinstance(fault.__cause__, socket.gaierror):
        return "the name of its host is not known"
    if not text or isinstance(fault, MemoryError):  # other bytes were read as a message's length
        return "it is not a Dask scheduler"
    return text


def _fault_in_tls_files(text: str) -> str:
    import dask.config

    for variable, setting in TLS_FILES.items():
        path = dask.config.get(setting, None)
        is_path = path and "\n" not in path  # Dask takes a file's text too
        if is_path and not (os.path.isfile(path) and os.access(path, os.R_OK)):
            return f"the TLS file {path}, of {variable}, cannot be read"
    return f"the TLS files of {', '.join(TLS_FILES)} are not certificates with their key: {text}"
