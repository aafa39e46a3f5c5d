"""The base of every section of a protocol."""

from pydantic import BaseModel, ConfigDict


class Settings(BaseModel):
    """Checked, immutable settings that refuse keys they do not know."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)
