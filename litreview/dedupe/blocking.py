"""Choosing the pairs that are worth comparing, in time proportional to the number of records."""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Mapping

from litreview.dedupe.profiles import Profile

_NEIGHBOURS = 8
_TITLE_KEY = 24


def candidate_pairs(profiles: Mapping[int, Profile]) -> set[tuple[int, int]]:
    """Pairs that share a key, the lower number first.

    Within a block each record meets only its next few neighbours in order of title, author, year
    and pages, so thousands of records with one title cost no more than any others.
    """
    blocks: dict[Hashable, list[int]] = defaultdict(list)
    for number in sorted(profiles, key=lambda number: (_order(profiles[number]), number)):
        for key in set(_keys(profiles[number])):
            blocks[key].append(number)
    return {
        (one, other) if one < other else (other, one)
        for block in blocks.values()
        for step in range(1, min(len(block), _NEIGHBOURS + 1))
        for one, other in zip(block, block[step:], strict=False)
    }


def _order(profile: Profile) -> tuple[object, ...]:
    return profile.title.letters, profile.authors[:1], profile.year, profile.volume, profile.pages


def _keys(profile: Profile) -> Iterator[Hashable]:
    """Enough keys that an error in any two fields leaves one of them whole."""
    yield from profile.database_ids
    if profile.doi:
        yield profile.doi
    for version in profile.title.versions:
        letters = version.replace(" ", "")
        yield "opening", letters[:_TITLE_KEY]
        yield "ending", letters[-_TITLE_KEY:]
    if profile.pages.first:
        yield "place", profile.volume or profile.year, profile.pages.first
    if profile.authors:
        surname, initials, _ = profile.authors[0]
        yield "author", surname, initials[:1], profile.year
        yield "author and opening", surname, profile.title.letters[:8]
