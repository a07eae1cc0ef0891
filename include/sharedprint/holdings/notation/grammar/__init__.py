"""The grammar, in layers, each on the last: cursor, dates, enumeration, points, ranges, clauses."""
