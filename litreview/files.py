"""Writing results whole or not at all, and CSV that is safe in a spreadsheet."""

import json
import os
import re
import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

from litreview.errors import InputError

if TYPE_CHECKING:
    import pandas as pd

_FORMULA = re.compile(r"'*[=+\-@\t\r]")


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a temporary name that becomes `path` when the block ends without an error."""
    if path.is_dir():
        raise InputError(f"{path} is a folder. Name a file to write.")
    temporary = path.with_name(f".{secrets.token_hex(4)}.part{path.suffix}")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            yield temporary
            os.replace(temporary, path)
        finally:
            temporary.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(
            f"{path} cannot be written: {error.strerror or error}.\n"
            "Close it if another program has it open, or choose another place."
        ) from error


def write_bytes(path: Path, content: bytes) -> None:
    with replacing(path) as temporary, temporary.open("wb") as file:
        file.write(content)
        file.flush()
        os.fsync(file.fileno())


def write_text(path: Path, text: str) -> None:
    write_bytes(path, text.encode("utf-8"))


def write_json(path: Path, value: Any) -> None:
    write_bytes(path, json_bytes(value))


def json_bytes(value: Any) -> bytes:
    return (json.dumps(value, indent=2, ensure_ascii=False, allow_nan=False) + "\n").encode()


def write_csv(path: Path, table: "pd.DataFrame") -> None:
    write_bytes(path, csv_bytes(table))


def csv_bytes(table: "pd.DataFrame") -> bytes:
    """UTF-8 with the mark that Excel needs, and no cell that it would run as a formula."""
    columns = []
    for name, column in table.items():
        cells = column.astype("str").fillna("").tolist()
        guarded = map(protect_cell, cells) if column.dtype.kind == "O" else cells
        columns.append([_quoted(protect_cell(str(name))), *map(_quoted, guarded)])
    # Joined here because the csv module takes seconds over the references of a large search.
    lines = (",".join(row) or '""' for row in zip(*columns, strict=True))
    return "\r\n".join([*lines, ""]).encode("utf-8-sig")


def _quoted(cell: str) -> str:
    if '"' in cell:
        return '"' + cell.replace('"', '""') + '"'
    return f'"{cell}"' if "," in cell or "\n" in cell or "\r" in cell else cell


def protect_cell(cell: Any) -> Any:
    """Put an apostrophe before text that a spreadsheet would take for a formula."""
    return "'" + cell if isinstance(cell, str) and _FORMULA.match(cell) else cell


def restore_cell(cell: str) -> str:
    """Undo `protect_cell`."""
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell) else cell
