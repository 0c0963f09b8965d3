"""A Plotly figure as paths, dots and labels, which templates/chart.typ sizes and sets.

No charting library draws these, because a library hands Typst an SVG, and Typst 0.15 cannot put every script into a
tagged PDF from one. With Matplotlib 3.11 or vl-convert 1.9, Arabic and Chinese labels pass, but a label in Devanagari,
Bengali or Tamil stops the whole briefing with "PDF/UA-1 error: the PDF contains text with missing codepoints". The same
labels pass when Typst sets them itself, as it does here. Letters drawn as outlines could be neither searched nor
copied.

Setting the labels in Typst also lets a long name wrap, and a long chart run on to the next page between its rows.
"""
