"""Connecting to a Dask scheduler, for work that is spread over many machines."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from litreview.errors import InputError

if TYPE_CHECKING:
    from distributed import Client


@contextmanager
def connect(address: str, *, timeout: float = 5, patience: float = 30) -> Iterator["Client"]:
    """A client of the scheduler at `address`.

    It waits `timeout` seconds for the scheduler to answer, and `patience` for its first worker.
    """
    try:
        from distributed import Client
    except ImportError as error:
        raise InputError(
            "--scheduler needs Dask, which is not installed.\n"
            'Install it with: pip install "litreview[cluster]"'
        ) from error

    try:
        client = Client(address, timeout=timeout, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f'No Dask scheduler answers at "{address}" ({error}).\n'
            "Start one with `dask scheduler` and give the address that it prints, as in "
            "tcp://127.0.0.1:8786, or leave out --scheduler to work on this machine."
        ) from error
    with _quiet_dask(), client:
        try:
            client.wait_for_workers(1, timeout=patience)
        except TimeoutError as error:
            raise InputError(
                f"The Dask scheduler at {address} has no workers.\n"
                f"Start one with `dask worker {address}` where litreview is installed."
            ) from error
        yield client


@contextmanager
def _quiet_dask() -> Iterator[None]:
    """Dask logs a traceback when it loses its scheduler; callers report that in plain words."""
    logger = logging.getLogger("distributed.client")
    level = logger.level
    logger.setLevel(logging.CRITICAL)
    try:
        yield
    finally:
        logger.setLevel(level)
