"""Whole commands by the clock: help, the demo, the V&V review, and a report of 6,000 papers."""

import json
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from playwright.sync_api import sync_playwright

SIMULATION = Path(__file__).parents[2] / "shared" / "data" / "simulation"


def seconds(*arguments: object) -> float:
    start = time.perf_counter()
    command = [sys.executable, "-m", "litreview", *map(str, arguments)]
    subprocess.run(command, check=True, capture_output=True)
    return time.perf_counter() - start


def median(*arguments: object) -> float:
    return statistics.median(seconds(*arguments) for _ in range(5))


def opening_seconds(report: Path) -> float:
    """From navigation until the page has loaded and lists its papers."""
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page()
        start = time.perf_counter()
        page.goto(report.as_uri())
        page.wait_for_selector("#papers li")
        return time.perf_counter() - start


def show(name: str, taken: float, target: str = "") -> None:
    print(f"{name:<48}{taken:>7.2f} s   {target}", flush=True)


def main(folder: Path) -> None:
    show("--help", median("--help"), "target 0.3")
    show("techniques --theme", median("techniques", "--theme", "system dynamics"), "target 1")
    seconds("run", "--out", folder / "compiled", "--until", "sweep", "--set", "topics.seeds=1")
    show("demo", seconds("run", "--out", folder / "demo"), "target 30")
    show("demo, unchanged", median("run", "--out", folder / "demo"), "target 3")

    review = folder / "vv"
    seconds("init", review, SIMULATION, "--template", "vv-review")
    show("vv-review on data/simulation", seconds("run", review))
    print(json.loads((review / "outputs" / "summary.json").read_bytes())["counts"])
    show("the same, unchanged", median("run", review))
    with (review / "review.toml").open("a", encoding="utf-8") as protocol:
        protocol.write('[[labels]]\nlabel = "Validation"\nkeywords = ["validation"]\n')
    show("the same, with a new label", seconds("run", review))

    review = folder / "all"
    seconds("init", review, SIMULATION)
    show("every record included, k = 12", seconds("run", review, "--set", "topics.k_range=12:12"))
    papers = json.loads((review / "outputs" / "summary.json").read_bytes())["counts"]["included"]
    opening = opening_seconds(review / "outputs" / "report.html")
    show(f"opening its report of {papers:,} papers", opening, "target 2")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
