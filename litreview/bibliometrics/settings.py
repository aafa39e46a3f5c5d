"""The protocol's [field] section."""

from pydantic import Field, field_validator

from litreview.settings import Settings

Aliases = dict[str, tuple[str, ...]]
"""The name to show, and the other spellings that mean it."""


class FieldSettings(Settings):
    venue_aliases: Aliases = Field(default_factory=dict)
    author_aliases: Aliases = Field(default_factory=dict)
    keyword_aliases: Aliases = Field(default_factory=dict)
    subjects: dict[str, tuple[str, ...]] = Field(default_factory=dict)
    """Each subject with its records, by id or DOI. Replaces the databases' subjects."""
    network_size: int = Field(default=100, ge=3, le=1000)
    """The most items in a network."""
    min_occurrences: int = Field(default=2, ge=1)
    """The papers in which an author, keyword or reference must occur to enter a network."""
    max_authors: int = Field(default=25, ge=2)
    """Papers with more authors make no co-authorship links."""
    resolution: float = Field(default=1.0, gt=0)
    """Higher values give more and smaller clusters."""

    @field_validator("venue_aliases", "author_aliases", "keyword_aliases")
    @classmethod
    def _each_spelling_once(cls, aliases: Aliases) -> Aliases:
        meanings: dict[str, str] = {}
        for name, spellings in aliases.items():
            for spelling in (name, *spellings):
                if (other := meanings.setdefault(spelling.casefold(), name)) != name:
                    raise ValueError(
                        f'"{spelling}" is under both "{other}" and "{name}". Keep one.'
                    )
        return aliases
