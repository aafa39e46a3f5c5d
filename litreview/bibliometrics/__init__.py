"""Who publishes what, where and when, and the networks between them."""
