"""Read textual holdings: text to tokens, tokens to points, and points to ranges."""
