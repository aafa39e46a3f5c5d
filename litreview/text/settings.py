"""The [text] section of a protocol: how records become a document-term matrix."""

from typing import Literal

from pydantic import Field

from litreview.settings import Settings

TextField = Literal[
    "title",
    "abstract",
    "author_keywords",
    "index_keywords",
    "summary",
    "full_text",
    "venue",
    "conference",
    "subjects",
    "authors",
    "affiliations",
    "references",
]


class Text(Settings):
    fields: tuple[TextField, ...] = Field(
        default=("title", "abstract", "author_keywords", "index_keywords"), min_length=1
    )
    stop_words: tuple[str, ...] = ()
    """Words and phrases to drop, in any inflection, beside the built-in list."""
    keep: tuple[str, ...] = ()
    """Words and phrases to model as written, whatever the stop list and the limits say."""
    academic_stop_words: bool = True
    """Also drop the words of any abstract, such as "paper", "propose" and "result"."""
    lemmas: bool = True
    phrases: bool = True
    min_documents: int = Field(default=2, ge=1)
    """A word must occur in this many documents."""
    max_share: float = Field(default=0.5, gt=0, le=1)
    """A word may occur in this share of the documents at most."""
    max_vocabulary: int = Field(default=20_000, ge=10)
    min_words: int = Field(default=3, ge=1)
    """A record with fewer words left is listed and not modelled."""
    matrix: Literal["counts", "presence"] = "counts"
