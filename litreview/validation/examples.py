"""The example models and data that ship with the package."""

import os
from pathlib import Path

from litreview.files import write_bytes

EXAMPLES = Path(__file__).parents[1] / "examples"


def copy_examples(folder: Path) -> tuple[list[Path], list[Path]]:
    """Copy the examples that a folder lacks. Returns those copied, and those the user changed."""
    copied, kept = [], []
    for source in sorted(EXAMPLES.rglob("*")):
        name = source.relative_to(EXAMPLES)
        if source.is_dir() or "__pycache__" in name.parts or source.name == "__init__.py":
            continue
        target, content = folder / name, source.read_bytes()
        if not os.path.lexists(target):
            write_bytes(target, content)
            copied.append(target)
        elif not (
            os.access(target, os.R_OK) and target.is_file() and target.read_bytes() == content
        ):
            kept.append(target)
    return copied, kept
