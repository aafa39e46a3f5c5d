"""Running a user's model over a design, and what the techniques that do so share."""
