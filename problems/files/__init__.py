"""Reading a user's file. What the file says comes before any guess.

1. `formats`: a format that announces itself is read by its own rules. Anything else is delimited `text`.
2. `layouts`: the `headings` say what a table holds. Only where they do not is its shape consulted.
3. `meaning`, `positions` and `checks`: the entries become distances in the anchors' unit, or draw a warning.
"""
