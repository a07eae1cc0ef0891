"""The algebra of holdings: sets of volumes and issues, their gaps, and how they are written."""
