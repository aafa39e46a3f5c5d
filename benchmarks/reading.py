"""Do real exports give their listed counts, and how long does the largest take to read?

python benchmarks/reading.py
"""

import csv
import time
from pathlib import Path

from litreview.ingest.read import read_exports

DATA = Path(__file__).resolve().parents[2] / "shared" / "data"


def main() -> None:
    with (DATA / "exports.tsv").open(encoding="utf-8") as listing:
        files = list(csv.DictReader(listing, delimiter="\t"))
    print(f"{'file':46}{'records':>8}{'abstracts':>10}{'DOIs':>7}{'CPU s':>7}  against the list")
    for file in files:
        start = time.process_time()
        records = read_exports([DATA / file["file"]]).records
        seconds = time.process_time() - start
        found = {
            "records": len(records),
            "with_abstract": (records["abstract"] != "").sum(),
            "with_doi": (records["doi"] != "").sum(),
        }
        gaps = [
            f"{name} {n - int(file[name]):+}" for name, n in found.items() if n != int(file[name])
        ]
        counts = "{:8}{:10}{:7}".format(*found.values())
        print(f"{file['file']:46}{counts}{seconds:7.2f}  {', '.join(gaps) or 'equal'}")


if __name__ == "__main__":
    main()
