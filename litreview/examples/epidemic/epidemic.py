"""An epidemic as three stocks, susceptible, infected and recovered, and two flows between them.

Switch a fault on with, for example: --model epidemic.py:simulate,fault=leak
"""

from typing import Any

FAULTS = {
    "leak": "A tenth of those who recover never reach the recovered stock.",
    "coarse-step": "The time step is two days, too long for the flows.",
    "reversed-link": "Recovery slows as the infected grow (as in epidemic-reversed.xmile).",
    "ignored-factor": "The duration of the illness is fixed at five days.",
    "special-case": "With nobody vaccinated, half of the susceptible are left out.",
    "empty-stock": "The share of cases that have ended is 0 / 0 when there are no cases.",
}


def simulate(
    contact_rate: float = 0.6,
    duration: float = 5.0,
    vaccinated: float = 0.1,
    population: float = 10_000,
    first_cases: float = 10,
    days: int = 160,
    fault: str | None = None,
) -> dict[str, Any]:
    """Integrate by Euler's method, as system dynamics tools do."""
    if fault not in (None, *FAULTS):
        raise ValueError(f"fault must be one of: {', '.join(FAULTS)}")
    step = 2.0 if fault == "coarse-step" else 1 / 16
    duration = 5.0 if fault == "ignored-factor" else duration
    susceptible, infected, recovered = _start(population, vaccinated, first_cases)
    if fault == "special-case" and vaccinated == 0:
        susceptible, recovered = susceptible / 2, recovered + susceptible / 2
    history: list[tuple[float, float, float]] = []
    for tick in range(round(days / step) + 1):
        while len(history) <= tick * step:
            history.append((susceptible, infected, recovered))
        infection = contact_rate * susceptible * infected / population
        recovery = infected / duration
        if fault == "reversed-link":
            recovery = first_cases**2 / max(infected, 1.0) / duration
        susceptible -= step * infection
        infected += step * (infection - recovery)
        recovered += step * recovery * (0.9 if fault == "leak" else 1.0)
    results = _results(history, population)
    if fault == "empty-stock":
        ended = history[-1][2] - history[0][2]
        results["share_ended"] = ended / (ended + history[-1][1])
    return results


def runge_kutta(
    contact_rate: float = 0.6,
    duration: float = 5.0,
    vaccinated: float = 0.1,
    population: float = 10_000,
    first_cases: float = 10,
    days: int = 160,
) -> dict[str, Any]:
    """The same equations, solved by SciPy to a fine tolerance."""
    from scipy.integrate import solve_ivp

    def flows(_time: float, stocks: list[float]) -> list[float]:
        infection = contact_rate * stocks[0] * stocks[1] / population
        return [-infection, infection - stocks[1] / duration, stocks[1] / duration]

    start = _start(population, vaccinated, first_cases)
    solution = solve_ivp(flows, (0, days), start, t_eval=range(days + 1), rtol=1e-8, atol=1e-8)
    return _results(solution.y.T.tolist(), population)


def _start(population: float, vaccinated: float, cases: float) -> tuple[float, float, float]:
    return (population - cases) * (1 - vaccinated), cases, (population - cases) * vaccinated


def _results(history: list[Any], population: float) -> dict[str, Any]:
    susceptible, infected, recovered = zip(*history, strict=True)
    ended = recovered[-1] - recovered[0]
    return {
        "peak": max(infected),
        "attack_rate": (susceptible[0] - susceptible[-1]) / population,
        "share_ended": ended / (ended + infected[-1]) if infected[0] else 1.0,
        "severity": "severe" if max(infected) > 0.2 * population else "mild",
        "susceptible": susceptible,
        "infected": infected,
        "recovered": recovered,
    }
