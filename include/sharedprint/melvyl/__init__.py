"""Split, combine and convert Voyager records for CDL's Melvyl."""
