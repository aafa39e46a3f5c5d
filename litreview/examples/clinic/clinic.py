"""A walk-in clinic in SimPy: an M/M/c queue in which each visit needs a doctor and a room.

Switch a fault on with, for example: --model clinic.py:simulate,fault=extra-server

observed.csv stands in for real data. It is synthetic: day d is recursion(1.4, 1.2, 2, 300, seed=d).
"""

import heapq
import random
from collections.abc import Generator
from itertools import accumulate
from statistics import fmean
from typing import Any

import simpy

FAULTS = {
    "rate-as-mean": "The service rate is used as the mean service time.",
    "wrong-shape": "Service times have the right mean but are uniform, not exponential.",
    "extra-server": "The clinic has one doctor and one room more than it is given.",
    "lost-patients": "One patient in twenty is never discharged.",
    "lock-order": "Half of the patients take a room before they have a doctor.",
    "slow-clock": "Discharges are logged at the time when the visit began.",
    "fixed-overhead": "Each visit takes 0.05 longer, whatever the unit of time.",
}
WARM_UP = 0.1  # the share of the patients that is left out of the results


def simulate(
    arrival_rate: float = 1.2,
    service_rate: float = 1.0,
    servers: int = 2,
    patients: int = 300,
    seed: int = 0,
    trace: bool = False,
    fault: str | None = None,
) -> dict[str, Any]:
    if fault not in (None, *FAULTS):
        raise ValueError(f"fault must be one of: {', '.join(FAULTS)}")
    arrivals, services = _draw(arrival_rate, service_rate, patients, seed, fault)
    env = simpy.Environment()
    units = servers + (fault == "extra-server")
    resources = {name: simpy.Resource(env, units) for name in ("doctor", "room")}
    events = [(0.0, "", "capacity", name, servers) for name in resources]
    starts: dict[int, float] = {}

    def log(patient: int, event: str, resource: str = "", early: float = 0.0) -> None:
        if trace:
            events.append((env.now - early, f"patient {patient}", event, resource, 1))

    def visit(patient: int) -> Generator[Any, Any, None]:
        yield env.timeout(arrivals[patient])
        log(patient, "create")
        order = ("room", "doctor") if fault == "lock-order" and patient % 2 else ("doctor", "room")
        held = {}
        for name in order:
            log(patient, "request", name)
            held[name] = resources[name].request()
            yield held[name]
            log(patient, "seize", name)
        starts[patient] = env.now
        yield env.timeout(services[patient])
        for name, request in held.items():
            log(patient, "release", name)
            resources[name].release(request)
        if not (fault == "lost-patients" and patient % 20 == 0):
            log(patient, "dispose", early=services[patient] if fault == "slow-clock" else 0.0)

    for patient in range(patients):
        env.process(visit(patient))
    env.run()
    # A patient who is never seen waits until the clock stops.
    results = _results(
        arrivals, [starts.get(p, env.now) for p in range(patients)], services, servers
    )
    results["served"] = len(starts)
    if trace:
        events.append((env.now, "", "end", "", patients - len(starts)))
        columns = ("time", "entity", "event", "resource", "amount")
        results["trace"] = [dict(zip(columns, event, strict=True)) for event in events]
        results["service_times"] = services
    return results


def recursion(
    arrival_rate: float = 1.2,
    service_rate: float = 1.0,
    servers: int = 2,
    patients: int = 300,
    seed: int = 0,
) -> dict[str, Any]:
    """The same clinic with no event list: each patient goes to the doctor who is free first."""
    arrivals, services = _draw(arrival_rate, service_rate, patients, seed, None)
    free, starts = [0.0] * servers, []
    for arrival, service in zip(arrivals, services, strict=True):
        starts.append(max(arrival, free[0]))
        heapq.heapreplace(free, starts[-1] + service)
    return {**_results(arrivals, starts, services, servers), "served": patients}


def _draw(
    arrival_rate: float, service_rate: float, patients: int, seed: int, fault: str | None
) -> tuple[list[float], list[float]]:
    """Arrival and service times. Drawing them first keeps random numbers common between runs."""
    generator = random.Random(seed)
    arrivals = list(accumulate(generator.expovariate(arrival_rate) for _ in range(patients)))
    mean = service_rate if fault == "rate-as-mean" else 1 / service_rate
    if fault == "wrong-shape":
        return arrivals, [generator.uniform(0, 2 * mean) for _ in range(patients)]
    overhead = 0.05 if fault == "fixed-overhead" else 0.0
    return arrivals, [overhead + generator.expovariate(1 / mean) for _ in range(patients)]


def _results(
    arrivals: list[float], starts: list[float], services: list[float], servers: int
) -> dict[str, Any]:
    first = int(WARM_UP * len(arrivals))
    opens, closes = arrivals[first], arrivals[-1]
    ends = [start + service for start, service in zip(starts, services, strict=True)]

    def time_average(begins: list[float], finishes: list[float]) -> float:
        spans = (min(b, closes) - max(a, opens) for a, b in zip(begins, finishes, strict=True))
        return sum(span for span in spans if span > 0) / (closes - opens)

    wait = fmean(
        start - arrival for start, arrival in zip(starts[first:], arrivals[first:], strict=True)
    )
    return {
        "wait": wait,
        "time_in_system": wait + fmean(services[first:]),
        "queue_length": time_average(arrivals, starts),
        "utilisation": time_average(starts, ends) / servers,
    }
