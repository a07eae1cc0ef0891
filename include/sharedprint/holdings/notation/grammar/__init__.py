"""The grammar, in layers, each built on the last: cursor, points, ranges, clauses."""
