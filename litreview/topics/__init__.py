"""Topic engines, coherence, the sweep, the choice of k and the themes."""
