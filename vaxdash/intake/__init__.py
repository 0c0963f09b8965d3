"""A health department's own files, read into the tidy tables that each analysis starts from.

`reader` is the way in for every kind of table in `kinds`. A file passes through `columns` (which rows, and what each
column holds), `layouts` (wide, long and blocks), `labels` (levels) and `counts` (everyone once). `corrections` state
any part of that, and the rest is proposed unless they are whole. It leaves a `Reading`: all that was stated and
proposed, its `accounts`, and any `questions`. `fit`, `impact` and `economics` turn what was read into their own inputs.
"""
