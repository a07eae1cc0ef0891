"""Read the fields of a holdings record: coded pairs, statements, notes and 583s."""
