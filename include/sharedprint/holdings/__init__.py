"""What a holdings record says is held, committed and missing."""
