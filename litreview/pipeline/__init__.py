"""The protocol, and the wiring that decides which stages run."""
