"""Agents who adopt a product, through advertising or by word of mouth from those they know.

Switch a fault on with, for example: --model market.py:simulate,fault=update-order
"""

import random
from collections.abc import Callable
from typing import Any

FAULTS = {
    "update-order": "An agent who adopts persuades others in the same week.",
    "double-count": "An agent persuaded both ways is counted twice.",
    "ignored-network": "Agents always know their neighbours in a ring.",
    "unseeded": "The generator ignores the seed.",
    "randu": "The generator is RANDU, whose triples lie on fifteen planes.",
    "endless-search": "The search for more acquaintances than there are agents never ends.",
}
TRACED_DRAWS = 60_000


def simulate(
    advertising: float = 0.01,
    persuasion: float = 0.1,
    contacts: int = 4,
    network: str = "small world",
    agents: int = 100,
    weeks: int = 20,
    seed: int = 0,
    trace: bool = False,
    fault: str | None = None,
) -> dict[str, Any]:
    if fault not in (None, *FAULTS):
        raise ValueError(f"fault must be one of: {', '.join(FAULTS)}")
    draw = _generator(seed, fault)
    # Drawing each agent's luck first keeps random numbers common between runs.
    luck = [[(draw(), draw()) for _ in range(agents)] for _ in range(weeks)]
    known = _acquaintances(agents, contacts, network, draw, fault)
    adopted, adopters = [False] * agents, [0]
    for week in luck:
        seen = adopted if fault == "update-order" else adopted.copy()
        new = 0
        for agent, (advert, talk) in enumerate(week):
            if adopted[agent]:
                continue
            users = sum(seen[other] for other in known[agent])
            reasons = (advert < advertising) + (talk < 1 - (1 - persuasion) ** users)
            adopted[agent] = reasons > 0
            new += reasons if fault == "double-count" else adopted[agent]
        adopters.append(adopters[-1] + new)
    results = {**_results(adopters, agents), "holdouts": adopted.count(False)}
    if trace:
        results["draws"] = [draw() for _ in range(TRACED_DRAWS)]
    return results


def with_sets(
    advertising: float = 0.01,
    persuasion: float = 0.1,
    contacts: int = 4,
    network: str = "small world",
    agents: int = 100,
    weeks: int = 20,
    seed: int = 0,
) -> dict[str, Any]:
    """The same market as a growing set of users, each week's made from the last."""
    draw = _generator(seed, None)
    luck = [[(draw(), draw()) for _ in range(agents)] for _ in range(weeks)]
    known = _acquaintances(agents, contacts, network, draw, None)
    users: set[int] = set()
    adopters = [0]
    for week in luck:
        users |= {
            agent
            for agent, (advert, talk) in enumerate(week)
            if advert < advertising or 1 - talk > (1 - persuasion) ** len(known[agent] & users)
        }
        adopters.append(len(users))
    return _results(adopters, agents)


def _generator(seed: int, fault: str | None) -> Callable[[], float]:
    if fault != "randu":
        return random.Random(None if fault == "unseeded" else seed).random
    state = seed | 1

    def randu() -> float:
        nonlocal state
        state = 65539 * state % 2**31
        return state / 2**31

    return randu


def _acquaintances(
    agents: int, contacts: int, network: str, draw: Callable[[], float], fault: str | None
) -> list[set[int]]:
    """Whom each agent listens to: those before it in a ring, some swapped for anyone at all."""
    swapped = {"ring": 0.0, "small world": 0.2, "random": 1.0}[network]
    swapped = 0.0 if fault == "ignored-network" else swapped
    wanted = contacts if fault == "endless-search" else min(contacts, agents - 1)
    known = []
    for agent in range(agents):
        others = {(agent - step) % agents for step in range(1, wanted + 1) if draw() >= swapped}
        others.discard(agent)
        while len(others) < wanted:
            others |= {int(draw() * agents)} - {agent}
        known.append(others)
    return known


def _results(adopters: list[int], agents: int) -> dict[str, Any]:
    share = adopters[-1] / agents
    return {
        "share": share,
        "outcome": "hit" if share > 0.8 else "niche" if share > 0.4 else "flop",
        "adopters": adopters,
    }
