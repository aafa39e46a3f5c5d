"""Reading a TOML file into checked settings."""

import tomllib
from pathlib import Path
from typing import TypeVar

from pydantic import ValidationError

from litreview.errors import InputError
from litreview.settings import Settings, explain

S = TypeVar("S", bound=Settings)


def load_settings(path: str | Path, kind: type[S], example: str) -> S:
    """Read a file. An error names the key, and ends with an `example` of the right form."""
    try:
        content = Path(path).read_bytes()
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}. Check the path.") from error
    try:
        encoding = "utf-16" if content[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig"
        return kind.model_validate(tomllib.loads(content.decode(encoding)))
    except UnicodeDecodeError as error:
        raise InputError(f"{path} is not UTF-8 text. Save it again as UTF-8.") from error
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"{path} is not TOML: {error}. For example:\n{example}") from error
    except ValidationError as error:
        raise InputError(f"{path}: {explain(error, kind)}\nFor example:\n{example}") from error
