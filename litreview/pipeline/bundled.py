"""The protocols that come with litreview."""

from pathlib import Path


def bundled_protocol(name: str) -> Path:
    """A wheel holds pipelines/ and corpus/ inside the package; a checkout has them beside it."""
    package = Path(__file__).parents[1]
    root = package / "bundled" if (package / "bundled").is_dir() else package.parent
    return root / "pipelines" / f"{name}.toml"
