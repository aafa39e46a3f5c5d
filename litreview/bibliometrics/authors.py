"""Authors with their variants joined."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from functools import lru_cache

from litreview.bibliometrics.settings import Aliases
from litreview.bibliometrics.variants import name_groups
from litreview.ingest.names import format_name, name_key

_UMLAUTS = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue", "ø": "oe", "å": "aa"})
_COMMON = 4
"""A surname that comes with more first initials than this is a common one."""


def name_authors(
    papers: Sequence[Sequence[str]], venues: Sequence[str], aliases: Aliases
) -> dict[str, str]:
    """Map each spelling of an author to a name, given each paper's authors and venue.

    Case, accents, hyphens and spaces never tell people apart. "Sargent, R." joins "Sargent, R.G."
    if that is its only fuller form, the surname is not a common one, the two are never on one
    paper, and they share a co-author or a venue.
    """
    counts = Counter(author for authors in papers for author in authors)
    keys = {author_key(author) for author in counts}
    joined = _short_forms(papers, venues)
    for author in counts:
        spelt_out = author_key(author.lower().translate(_UMLAUTS))
        if spelt_out != (key := author_key(author)) and spelt_out in keys:
            joined[spelt_out] = joined.get(key, key)

    def usual(spellings: Counter[str]) -> str:
        return min(spellings, key=lambda name: (-spellings[name], -len(name), name.isascii(), name))

    return name_groups(counts, alias_key, joined, aliases, usual)


@lru_cache(maxsize=1 << 17)
def author_key(name: str) -> str:
    """Such as "vandam,kh"."""
    surname, _, initials = name.partition(",")
    return f"{name_key(surname)},{name_key(initials)}"


def alias_key(name: str) -> str:
    """The key of a name in any form, as a user may type it."""
    return author_key(format_name(name))


def common_surnames(names: Iterable[str]) -> set[str]:
    """The keys of surnames that so many bear that one name may well be several people."""
    firsts = defaultdict(set)
    for name in names:
        surname, _, initials = author_key(name).partition(",")
        firsts[surname].add(initials[:1])
    return {surname for surname, letters in firsts.items() if len(letters) > _COMMON}


def _short_forms(papers: Sequence[Sequence[str]], venues: Sequence[str]) -> dict[str, str]:
    teams = [{author_key(author) for author in authors} for authors in papers]
    papers_of = defaultdict(set)
    for paper, team in enumerate(teams):
        for key in team:
            papers_of[key].add(paper)
    by_surname = defaultdict(list)
    for key in papers_of:
        by_surname[key.partition(",")[0]].append(key)

    def colleagues(key: str) -> set[str]:
        return set().union(*(teams[paper] for paper in papers_of[key]))

    def outlets(key: str) -> set[str]:
        return {venues[paper] for paper in papers_of[key]} - {""}

    common = common_surnames(papers_of)
    joined = {}
    for surname, keys in by_surname.items():
        if surname in common:
            continue
        for short in keys:
            fuller = [key for key in keys if key != short and key.startswith(short)]
            full = max(fuller, key=len, default="")
            alone = full and all(map(full.startswith, fuller))
            apart = alone and not papers_of[short] & papers_of[full]
            if apart and (colleagues(short) & colleagues(full) or outlets(short) & outlets(full)):
                joined[short] = full
    return joined
