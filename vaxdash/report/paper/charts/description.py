"""What a screen reader says in place of a chart."""

from vaxdash.report.content import sentences
from vaxdash.report.paper.charts.bars import PlacedBars, length_text
from vaxdash.report.paper.charts.formats import unmarked
from vaxdash.report.paper.charts.plot import PlotArea

MOST_BARS_READ_OUT = 30


def description(title: str, plot: PlotArea) -> str:
    kind = "Heatmap" if plot.has_heatmap else "Bar chart" if plot.bars else "Chart"
    axes = [unmarked(scale.axis.title.text) for scale in (plot.up, plot.across) if scale.axis.title.text]
    parts = [f"{kind}: {title}", f"It shows {' against '.join(axes)}" if axes else ""]
    if 0 < sum(len(bars.ends) for bars in plot.bars) <= MOST_BARS_READ_OUT:
        parts += [_read_out(bars, plot) for bars in plot.bars]
    elif plot.legend:
        parts.append(f"Its key has {'; '.join(key.text for key in plot.legend)}")
    return sentences(*parts)


def _read_out(bars: PlacedBars, plot: PlotArea) -> str:
    rows, along = (plot.up, plot.across) if bars.lying else (plot.across, plot.up)
    if not rows.names:
        return unmarked(bars.trace.name)
    entries = [
        f"{unmarked(rows.names[round(centre)])}: {text or length_text(length, along.axis)}"
        for centre, text, length in zip(bars.centres.tolist(), bars.texts, bars.ends - bars.starts, strict=True)
        if -0.5 < centre < len(rows.names) - 0.5
    ]
    return sentences(unmarked(bars.trace.name), "; ".join(entries))
