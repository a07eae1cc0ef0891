"""Read textual holdings. `statement.py` runs the steps in order:

`guessed_repairs` mends the text, `tokens` splits it, `grammar` reads the tokens as points,
`placing` makes ranges of the points, `dating` dates them, and `assembly` gathers them into series.
Any step may add a doubt.
"""
