"""Answers from the warehouse: read-only SQL, title look-ups and the offer check."""
