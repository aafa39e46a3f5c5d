"""Giving one name to the spellings of a venue, an author or a keyword."""

from collections import Counter, defaultdict
from collections.abc import Callable, Mapping

from litreview.bibliometrics.settings import Aliases


def commonest(spellings: Counter[str]) -> str:
    """The most used spelling, unless it is in capitals and another is not."""
    return min(spellings, key=lambda name: (name.isupper(), -spellings[name], len(name), name))


def name_groups(
    counts: Mapping[str, int],
    key: Callable[[str], str],
    joined: Mapping[str, str],
    aliases: Aliases,
    choose: Callable[[Counter[str]], str] = commonest,
) -> dict[str, str]:
    """Map each spelling to the name of its group.

    Spellings with one `key` form a group, and `joined` sends some keys into the group of another.
    The user's aliases come first, so a name listed alone is kept out of any other group.
    """
    chosen = {key(text): name for name, spellings in aliases.items() for text in (name, *spellings)}
    groups: dict[str, Counter[str]] = defaultdict(Counter)
    for spelling, count in counts.items():
        own = key(spelling)
        groups[own if own in chosen else joined.get(own, own)][spelling] = count
    names = {}
    for group, spellings in groups.items():
        names.update(dict.fromkeys(spellings, chosen.get(group) or choose(spellings)))
    return names
