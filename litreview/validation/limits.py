"""The numbers that options may take."""

import math
from collections.abc import Mapping

from litreview.errors import InputError


def check_options(options: Mapping[str, object]) -> None:
    """Hold each technique to the same limits for an option of the same name."""
    for name, value in options.items():
        if not isinstance(value, int | float):
            continue
        if name == "alpha" and not 0 < value < 0.5:
            raise _refusal(name, value, "a number between 0 and 0.5, such as 0.05")
        if name == "quality" and not 0 < value < 1:
            raise _refusal(name, value, "a number between 0 and 1")
        if name == "tolerance" and not 0 <= value < 1:
            raise _refusal(name, value, "a share under 1, such as 0.05 for 5%")
        if not 0 <= value < math.inf:
            raise _refusal(name, value, "0 or more")


def at_least(least: int, **options: int | None) -> None:
    """Refuse a count that is given, and too small."""
    for name, value in options.items():
        if value is not None and value < least:
            raise _refusal(name, value, f"{least} or more")


def _refusal(name: str, value: float, wanted: str) -> InputError:
    return InputError(f"--{name.replace('_', '-')} is {value}. Give {wanted}.")
