"""The three steps on whole files, with no warehouse: `split`, `combine` and `convert`."""
