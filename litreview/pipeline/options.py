"""The stages in order, and the choices of a run that cannot change what it finds."""

from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from litreview.errors import InputError, suggest
from litreview.progress import Progress, silent

if TYPE_CHECKING:
    from litreview.pipeline.protocol import Protocol

STAGES = (
    *("ingest", "filter", "dedupe", "screen", "dtm"),
    *("sweep", "model", "link", "describe", "report"),
)


@dataclass(frozen=True)
class Options:
    out: Path | None = None
    until: str = STAGES[-1]
    jobs: int | None = None
    scheduler: str | None = None
    tell: Callable[[str], None] = lambda message: None
    progress: Callable[[str], AbstractContextManager[Progress]] = lambda label: nullcontext(silent)

    def __post_init__(self) -> None:
        if self.until not in STAGES:
            raise InputError(f'"{self.until}" is not a stage. {suggest(self.until, STAGES)}')

    def results_folder(self, protocol: "Protocol") -> Path:
        return self.out or protocol.outputs_folder

    def reaches(self, stage: str) -> bool:
        return STAGES.index(stage) <= STAGES.index(self.until)
