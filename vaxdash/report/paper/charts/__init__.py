"""A Plotly figure as paths, dots and labels, which templates/chart.typ sizes and sets."""
