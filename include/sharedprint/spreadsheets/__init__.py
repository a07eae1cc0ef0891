"""The one place that reads and writes tables: CSV, TSV and xlsx."""

from sharedprint.spreadsheets.reading import BadRow, Row, has_columns, read_table
from sharedprint.spreadsheets.workbooks import Sheet, write_workbook
from sharedprint.spreadsheets.writing import csv_bytes, write_csv

__all__ = [
    "BadRow",
    "Row",
    "Sheet",
    "csv_bytes",
    "has_columns",
    "read_table",
    "write_csv",
    "write_workbook",
]
