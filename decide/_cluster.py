"""Running joblib's work on a Dask cluster."""

from collections.abc import Iterator
from contextlib import contextmanager

import joblib

from decide._errors import InputError

_SECONDS_TO_CONNECT = 10


@contextmanager
def on_cluster(address: str | None) -> Iterator[None]:
    """Send joblib's work to the scheduler at this address; with None, change nothing."""
    if address is None:
        yield
        return
    try:
        import distributed
    except ImportError:
        remedy = "Install Decide with its 'cluster' extra, or run 'pip install distributed'."
        raise InputError("", "--scheduler", "Dask is not installed", remedy) from None
    try:
        client = distributed.Client(address, timeout=_SECONDS_TO_CONNECT)
    except (OSError, ValueError):
        remedy = (
            "Start 'dask scheduler', and give the address that it prints, like tcp://host:8786."
        )
        raise InputError("", "--scheduler", f"No scheduler answers at {address}", remedy) from None
    with client:
        try:
            client.wait_for_workers(1, timeout=_SECONDS_TO_CONNECT)
        except TimeoutError:
            remedy = f"Start one with 'dask worker {address}', where Decide is installed."
            raise InputError("", "--scheduler", "The scheduler has no worker", remedy) from None
        with joblib.parallel_config(backend="dask"):
            yield
