"""Availability and the normalised record, as Ex Libris maps Voyager to Primo."""
