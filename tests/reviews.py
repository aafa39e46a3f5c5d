"""Made-up reviews for the tests of the pipeline, `fetch` and the report."""

import csv
import json
import random
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

SUBJECTS = {
    "queue": "queue arrival server waiting customer throughput buffer station",
    "epidemic": "epidemic infection vaccine patient immunity outbreak contact hospital",
    "traffic": "traffic vehicle lane junction signal driver highway congestion pedestrian",
    "river": "river flood rainfall basin sediment aquifer runoff drought estuary",
}
PROTOCOL = """
title = "A made-up review"

[screening]
scope = "simulat*"

[topics]
k_range = [2, 5]
seeds = 3
"""


def paper(subject, number, **changes):
    """A Scopus row that is like no other, on one subject."""
    chance = random.Random(f"{subject}{number}")
    words = SUBJECTS[subject].split()
    name = "".join(chance.choices("bdfgklmnprstv", k=7))
    return {
        "Authors": f"{name.title()}a A.; Common B.",
        "Title": f"Simulation of {' '.join(chance.sample(words, 5))} at {name}",
        "Year": 2000 + number % 20,
        "Source title": f"Journal of {subject.title()}s",
        "Volume": 1 + number,
        "Page start": 10 * number + 1,
        "Cited by": number,
        "DOI": f"10.5555/{subject}.{number}",
        "Abstract": ". ".join(chance.choices(words, k=40)),
        "Document Type": "Article",
        "EID": f"2-s2.0-{chance.randrange(10**10, 10**11)}",
    } | changes


def papers(subjects=("queue", "epidemic", "traffic"), numbers=range(15)):
    return [paper(subject, number) for subject in subjects for number in numbers]


def write_export(path, rows):
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, list(rows[0]))
        writer.writeheader()
        writer.writerows(rows)
    return path


def contents(folder):
    """What a folder holds, apart from hidden files."""
    names = (path.relative_to(folder) for path in folder.rglob("*") if path.is_file())
    return {
        name.as_posix(): (folder / name).read_bytes()
        for name in names
        if not any(part.startswith(".") for part in name.parts)
    }


@dataclass
class Folder:
    """A review's folder, as its user sees it."""

    path: Path

    @classmethod
    def made(cls, path, rows=None, protocol=PROTOCOL):
        write_export(path / "exports" / "first.csv", rows or papers())
        (path / "review.toml").write_text(protocol, encoding="utf-8")
        return cls(path)

    @property
    def protocol(self):
        return self.path / "review.toml"

    @property
    def counts(self):
        return self.json("summary")["counts"]

    def json(self, name):
        return json.loads((self.path / "outputs" / f"{name}.json").read_bytes())

    def table(self, name):
        return pd.read_csv(self.path / "outputs" / f"{name}.csv", keep_default_na=False, dtype=str)

    def edit(self, old, new):
        text = self.protocol.read_text(encoding="utf-8")
        assert old in text
        self.protocol.write_text(text.replace(old, new), encoding="utf-8")

    def append(self, text):
        with self.protocol.open("a", encoding="utf-8") as file:
            file.write("\n" + text)

    def decide(self, decision, **named):
        """A reviewer's file of one line, typed by hand."""
        line = {"time": "2026-01-01T10:00:00Z", "decision": decision, **named}
        write_export(self.path / "decisions" / "a.csv", [line])
