"""The grammar of a statement.

Each class extends the one before it: cursor, dates, enumeration, points, ranges, clauses.
"""
