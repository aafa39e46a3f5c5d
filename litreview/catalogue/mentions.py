"""Which records name which techniques."""

import re
from collections import defaultdict

import pandas as pd

from litreview.catalogue.naming import named_in
from litreview.records import join

_PROSE = ("title", "abstract", "summary", "full_text")
_KEYWORDS = ("author_keywords", "index_keywords")

_SENTENCE_END = re.compile(r"(?<=[.?!;])\s+")


def find_mentions(records: pd.DataFrame) -> pd.DataFrame:
    """One row for each record and technique that it names: `id`, `technique` and the `words`."""
    prose = [name for name in _PROSE if name in records]
    keywords = [name for name in _KEYWORDS if name in records]
    rows = []
    for record in records[["id", *prose, *keywords]].fillna("").to_dict("records"):
        passages = [part for name in prose for part in _SENTENCE_END.split(record[name])]
        passages += [part for name in keywords for part in record[name].split(";")]
        named: dict[str, dict[str, None]] = defaultdict(dict)
        for passage in passages:
            for technique, words in named_in(passage):
                named[technique][words] = None
        rows += [(record["id"], technique, join(words)) for technique, words in named.items()]
    return pd.DataFrame(rows, columns=["id", "technique", "words"], dtype="str")
