"""LHRs, the files for each receiver, and the ledger of what each has."""
