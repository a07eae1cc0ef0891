"""The real DAGs on sample weeks, with every server on loopback."""
