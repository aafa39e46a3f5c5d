"""Finding and merging the records that describe one work."""
