"""The [fetch] section of a protocol."""

from typing import Literal

from pydantic import PositiveInt

from litreview.settings import Settings

Direction = Literal["references", "citations"]


class Fetch(Settings):
    """What `fetch` asks for. The key and the services' addresses come from the environment."""

    search: bool = True
    fill: bool = True
    follow: tuple[Direction, ...] = ()
    mailto: str = ""
    most_results: PositiveInt = 20_000
