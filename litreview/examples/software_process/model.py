"""The software process of Wakeland et al. (2005): code is written, inspected and unit-tested.

In the flawed model a coder stays with a unit until it passes inspection, idle while no tester is
free. In the corrected one the coder moves on. Times are hours, and a day has 24.
published.csv holds the paper's Tables 2 and 3.

The work is fixed and idle time is paid, so a small team should be the cheapest. The search finds
that it is not in `flawed`, and that it is in `corrected`:

    litreview validate heuristic-search --model model.py:flawed --factors factors.toml \\
        --minimise cost --expect "coders <= 4" \\
        --require "coder_utilisation <= 0.95 and tester_utilisation <= 0.95"
"""

import random
from collections.abc import Generator, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import simpy

Steps = Generator[simpy.Event, Any, None]

UNITS = 49
CODER_RATE, TESTER_RATE = 100, 50
# The paper gives neither these chances nor the priorities. The chances follow from its counts of
# seizures; the priorities were chosen to fit its tables.
INSPECTION_FAILS, TEST_FAILS = 0.5, 0.2
URGENT, IN_TURN = 0, 1


@dataclass(frozen=True)
class Unit:
    """The hours that one unit of code takes. Every check but the last of its kind fails."""

    writing: float
    packaging: float
    inspections: list[float]
    inspection_reworks: list[float]
    tests: list[float]
    test_reworks: list[float]


def draw_unit(rng: random.Random) -> Unit:
    """Drawn before the run, so that one seed is the same project under any staffing."""

    def hours(least: float, mode: float, most: float, count: int = 1) -> list[float]:
        return [rng.triangular(least, most, mode) for _ in range(count)]

    def failures(chance: float) -> int:
        count = 0
        while rng.random() < chance:
            count += 1
        return count

    rejected, failed = failures(INSPECTION_FAILS), failures(TEST_FAILS)
    return Unit(
        writing=hours(24, 48, 96)[0],
        packaging=hours(12, 24, 48)[0],
        inspections=hours(1, 3, 8, rejected + 1),
        inspection_reworks=hours(1, 4, 8, rejected),
        tests=hours(2, 5, 8, failed + 1),
        test_reworks=hours(5, 10, 20, failed),
    )


class Staff:
    """People of one kind, and the hours for which they were taken, working or not."""

    def __init__(self, clock: simpy.Environment, count: int) -> None:
        self.clock, self.people = clock, simpy.PriorityResource(clock, count)
        self.hours_taken = 0.0

    @contextmanager
    def holding(self, request: Any) -> Iterator[None]:
        start = self.clock.now
        yield
        self.hours_taken += self.clock.now - start
        self.people.release(request)

    def work(self, hours: float, priority: int) -> Steps:
        yield (request := self.people.request(priority))
        with self.holding(request):
            yield self.clock.timeout(hours)

    def utilisation(self) -> float:
        return self.hours_taken / (self.clock.now * self.people.capacity)


def code_and_wait(unit: Unit, coders: Staff, testers: Staff) -> Steps:
    """The flaw: the coder is held while the unit queues for inspection."""
    yield (request := coders.people.request(IN_TURN))
    with coders.holding(request):
        yield coders.clock.timeout(unit.writing)
        yield from testers.work(unit.inspections[0], URGENT)
        for rework, inspection in zip(unit.inspection_reworks, unit.inspections[1:], strict=True):
            yield coders.clock.timeout(rework)
            yield from testers.work(inspection, URGENT)


def code_and_move_on(unit: Unit, coders: Staff, testers: Staff) -> Steps:
    yield from coders.work(unit.writing, IN_TURN)
    yield from testers.work(unit.inspections[0], URGENT)
    for rework, inspection in zip(unit.inspection_reworks, unit.inspections[1:], strict=True):
        yield from coders.work(rework, IN_TURN)
        yield from testers.work(inspection, URGENT)


def pass_unit_test(unit: Unit, coders: Staff, testers: Staff) -> Steps:
    yield from testers.work(unit.tests[0], URGENT)
    for rework, test in zip(unit.test_reworks, unit.tests[1:], strict=True):
        yield from coders.work(rework, URGENT)
        yield from testers.work(test, URGENT)


def simulate(coders: int, testers: int, seed: int, *, coder_waits: bool) -> dict[str, float]:
    clock, rng = simpy.Environment(), random.Random(seed)
    coding, testing = Staff(clock, coders), Staff(clock, testers)
    code = code_and_wait if coder_waits else code_and_move_on

    def develop(unit: Unit) -> Steps:
        package = clock.process(testing.work(unit.packaging, IN_TURN))
        yield from code(unit, coding, testing)
        yield package
        yield from pass_unit_test(unit, coding, testing)

    units = [clock.process(develop(draw_unit(rng))) for _ in range(UNITS)]
    clock.run()
    return {
        "cost": clock.now * (CODER_RATE * coders + TESTER_RATE * testers),
        "days": clock.now / 24,
        "completed": sum(unit.processed for unit in units),
        "coder_utilisation": coding.utilisation(),
        "tester_utilisation": testing.utilisation(),
    }


def flawed(coders: int, testers: int, seed: int) -> dict[str, float]:
    return simulate(coders, testers, seed, coder_waits=True)


def corrected(coders: int, testers: int, seed: int) -> dict[str, float]:
    return simulate(coders, testers, seed, coder_waits=False)
