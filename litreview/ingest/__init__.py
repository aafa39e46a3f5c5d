"""Database exports to the record table: bytes, then text, then dialect, then records."""
