"""One writer at a time for a review and for a folder of results."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

from filelock import FileLock, Timeout

from litreview.errors import InputError
from litreview.pipeline.options import Options
from litreview.pipeline.protocol import Protocol


@contextmanager
def locked(protocol: Protocol, options: Options) -> Iterator[None]:
    """Wait for any other run to end. The system frees the lock of a run that is killed."""
    folders = [protocol.history_folder, options.results_folder(protocol) / ".cache"]
    with ExitStack() as held:
        for folder in filter(None, folders):
            lock = FileLock(folder / ".lock")
            try:
                folder.mkdir(parents=True, exist_ok=True)
                try:
                    lock.acquire(blocking=False)
                except Timeout:
                    options.tell(f"Waiting for another run that is using {folder.parent}")
                    lock.acquire()
            except OSError as error:
                raise InputError(
                    f"{folder} cannot be written: {error.strerror}.\n"
                    "Copy the review to a folder of your own, or choose another --out."
                ) from None
            held.callback(lock.release)
        yield
