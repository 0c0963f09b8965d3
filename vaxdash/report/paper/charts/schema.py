"""The part of Plotly's schema that paper understands. Any other property or value is an error."""

from datetime import date
from typing import Annotated, Any, ClassVar, Literal

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, model_validator

from vaxdash.report.paper.charts.paint import Colour, hexadecimal
from vaxdash.views.colours import GRID, INK, MUTED

Value = float | date | str | None
Values = Annotated[list[Value], BeforeValidator(list)]
Numbers = Annotated[list[float | None], BeforeValidator(list)]
Paint = Annotated[Colour, AfterValidator(hexadecimal)]
Dash = Literal["solid", "dot", "dash", "longdash", "dashdot", "longdashdot"]
Reference = Literal["x", "y", "paper", "x domain", "y domain"]
Hatching = Literal["", "/", "\\", "x", "-", "|", "+", "."]
BarTextPosition = Literal["auto", "inside", "outside", "none"]
PointTextPosition = Annotated[str, Field(pattern="^(top|middle|bottom) (left|center|right)$")]
Symbol = Annotated[str, Field(pattern="^((circle|square|diamond|triangle-up|triangle-down|star|x|cross)(-open)?)$")]


class PlotlyPart(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True)
    screen_only: ClassVar[frozenset[str]] = frozenset()
    """Known, and of no effect on paper, like `meta` and everything about hovering."""

    @model_validator(mode="before")
    @classmethod
    def _for_paper(cls, given: Any) -> Any:
        if not isinstance(given, dict):
            return given
        passed_over = cls.screen_only | {"meta"}
        return {name: value for name, value in given.items() if name not in passed_over and "hover" not in name}


class Font(PlotlyPart):
    screen_only = frozenset({"family", "size"})
    color: Paint | None = None
    weight: Literal["normal", "bold"] | int = "normal"

    @property
    def bold(self) -> bool:
        return self.weight >= 600 if isinstance(self.weight, int) else self.weight == "bold"


class Title(PlotlyPart):
    screen_only = frozenset({"font", "standoff"})
    text: str = ""


class PlotlyLine(PlotlyPart):
    color: Paint | None = None
    width: float | None = None
    dash: Dash = "solid"
    shape: Literal["linear", "hv", "vh"] = "linear"


class Pattern(PlotlyPart):
    shape: Hatching | list[Hatching] = ""
    fillmode: Literal["replace", "overlay"] = "replace"
    fgcolor: Paint | None = None
    bgcolor: Paint | None = None
    fgopacity: float | None = None
    size: float = 8
    solidity: float = 0.3


class Marker(PlotlyPart):
    color: Paint | list[Paint] | None = None
    opacity: float | list[float] = 1
    line: PlotlyLine = PlotlyLine()


class BarMarker(Marker):
    pattern: Pattern = Pattern()


class PointMarker(Marker):
    size: float | list[float] = 6
    symbol: Symbol | list[Symbol] = "circle"


class ErrorBars(PlotlyPart):
    type: Literal["data"] = "data"
    array: Numbers
    arrayminus: Numbers | None = None
    symmetric: bool | None = None
    visible: bool = True
    color: Paint = INK
    thickness: float = 2
    width: float = 4


class PlotlyTrace(PlotlyPart):
    screen_only = frozenset({"cliponaxis", "customdata", "legendgroup", "uid"})
    name: str = ""
    showlegend: bool = True
    opacity: float = 1
    textfont: Font = Font()
    texttemplate: str = ""


class Series(PlotlyTrace):
    x: Values = []
    y: Values = []
    text: str | list[str | float | None] = ""
    error_x: ErrorBars | None = None
    error_y: ErrorBars | None = None


class Bars(Series):
    screen_only = PlotlyTrace.screen_only | {"constraintext"}
    type: Literal["bar"]
    orientation: Literal["h", "v"] = "v"
    base: float | list[float] | None = None
    width: float | list[float] | None = None
    marker: BarMarker = BarMarker()
    textposition: BarTextPosition | list[BarTextPosition] = "auto"
    textangle: Literal[0] = 0
    insidetextanchor: Literal["start", "middle", "end"] = "end"


class Scatter(Series):
    type: Literal["scatter"]
    mode: Annotated[str, Field(pattern=r"^(none|(lines|markers|text)(\+(lines|markers|text))*)$")] = "lines"
    line: PlotlyLine = PlotlyLine()
    marker: PointMarker = PointMarker()
    fill: Literal["none", "toself", "tozeroy", "tonexty"] = "none"
    fillcolor: Paint | None = None
    textposition: PointTextPosition | list[PointTextPosition] = "middle center"
    zorder: int = 0


class ColourBar(PlotlyPart):
    screen_only = frozenset({"len", "orientation", "outlinewidth", "thickness", "x", "y"})
    title: Title = Title()
    tickformat: str = ""
    ticksuffix: str = ""


class Heatmap(PlotlyTrace):
    type: Literal["heatmap"]
    z: list[Numbers]
    x: Values = []
    y: Values = []
    text: list[list[str | float | None]] = []
    colorscale: Annotated[list[tuple[float, Paint]], Field(min_length=2)]
    zmin: float | None = None
    zmax: float | None = None
    xgap: float = 0
    ygap: float = 0
    zsmooth: Literal[False] = False
    showscale: bool = True
    colorbar: ColourBar = ColourBar()


class Axis(PlotlyPart):
    """Paper chooses its own margins, the angle of its labels, and how dates and large numbers are shortened."""

    screen_only = frozenset(
        {"automargin", "constrain", "exponentformat", "fixedrange", "minexponent", "nticks", "tickangle", "tickfont"}
        | {"tickformatstops", "ticklabeloverflow", "ticklabelstandoff", "tickmode", "ticks"}
    )
    type: Literal["linear", "log", "date", "category"] | None = None
    title: Title = Title()
    visible: bool = True
    range: tuple[Value, Value] | None = None
    autorange: Literal[True, False, "reversed"] = True
    rangemode: Literal["normal", "tozero", "nonnegative"] = "normal"
    tickvals: Values | None = None
    ticktext: list[str] | None = None
    dtick: Annotated[float, Field(gt=0)] | None = None
    tick0: float = 0
    tickformat: str = ""
    tickprefix: str = ""
    ticksuffix: str = ""
    showticklabels: bool = True
    showgrid: bool = True
    gridcolor: Paint = GRID
    zeroline: bool = True
    zerolinecolor: Paint = MUTED


class AxisAcross(Axis):
    side: Literal["bottom", "top"] = "bottom"


class AxisUp(Axis):
    scaleanchor: Literal["x"] | None = None


class Shape(PlotlyPart):
    type: Literal["line", "rect", "path"]
    xref: Reference = "x"
    yref: Reference = "y"
    x0: Value = None
    x1: Value = None
    y0: Value = None
    y1: Value = None
    path: Annotated[str, Field(pattern=r"^[MLHVZ\d.,\s-]*$")] = ""
    line: PlotlyLine = PlotlyLine()
    fillcolor: Paint | None = None
    opacity: float = 1
    layer: Literal["below", "above"] = "above"


class Annotation(PlotlyPart):
    screen_only = frozenset({"align", "borderpad"})
    text: str
    x: Value
    y: Value
    showarrow: Literal[False]
    xref: Reference = "x"
    yref: Reference = "y"
    xanchor: Literal["left", "center", "right"] = "center"
    yanchor: Literal["top", "middle", "bottom"] = "middle"
    xshift: float = 0
    yshift: float = 0
    font: Font = Font()
    bgcolor: Paint | None = None


class PlotlyLayout(PlotlyPart):
    screen_only = frozenset({"dragmode", "font", "legend", "margin", "uirevision", "uniformtext"})
    xaxis: AxisAcross = AxisAcross()
    yaxis: AxisUp = AxisUp()
    height: float = 340
    showlegend: bool = False
    barmode: Literal["group", "stack", "relative", "overlay"] = "group"
    bargap: float = 0.2
    bargroupgap: float = 0
    shapes: list[Shape] = []
    annotations: list[Annotation] = []
    paper_bgcolor: Literal["white"] = "white"
    plot_bgcolor: Literal["white"] = "white"


class PlotlyFigure(PlotlyPart):
    data: list[Annotated[Bars | Scatter | Heatmap, Field(discriminator="type")]]
    layout: PlotlyLayout = PlotlyLayout()
