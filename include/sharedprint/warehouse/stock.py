"""The former names of what `totals` holds."""

from sharedprint.warehouse import totals

Stock = totals.Losses
update_stock = totals.update_totals
