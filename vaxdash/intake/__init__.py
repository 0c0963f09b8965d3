"""A health department's own files, read into the tidy tables that a jurisdiction is built from.

`files.fit_files` is the way in. Each file passes through `roles` (columns and rows), `reshape` (wide and long layouts),
`labels` (levels) and `margins` (totals and duplicates), and leaves a `Reading` that says how it was understood.
"""
