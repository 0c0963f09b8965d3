"""The Dash app: the frame around the pages, and the choice between them."""

from importlib import import_module
from types import ModuleType
from typing import Any
from urllib.parse import urlencode

from dash import Dash, Input, Output, State, html
from dash.development.base_component import Component

from vaxdash.analyses import ANALYSES
from vaxdash.links import Query, parse_query
from vaxdash.resources import ASSETS
from vaxdash.version import __version__
from vaxdash.web import briefing, json_api, jurisdiction_picker, security
from vaxdash.web.callbacks import guard_callbacks
from vaxdash.web.page import aria
from vaxdash.web.server import Server
from vaxdash.web.settings import Settings
from vaxdash.web.widgets import Address, PageLink, as_json

PAGES = {analysis.path: (analysis.label, analysis.page) for analysis in ANALYSES} | {
    "data": ("Data", "vaxdash.web.data.page"),
    "methods": ("Methods", "vaxdash.web.methods.page"),
}
"""Each path's label, and the module that has its `layout(query)` and `register(app)`."""

_WITHOUT_JURISDICTION = [
    analysis.path for analysis in ANALYSES if "jurisdiction" not in analysis.briefing_request.model_fields
]

PLOTLY = "/_dash-component-suites/plotly/package_data/plotly.min.js"

INDEX = """<!DOCTYPE html>
<html lang="en">
<head>{%metas%}<title>{%title%}</title>{%css%}</head>
<body>
<noscript>vaxdash needs JavaScript.</noscript>
{%app_entry%}{%config%}{%scripts%}{%renderer%}
</body>
</html>"""


def create_app(settings: Settings | None = None) -> Dash:
    settings = settings or Settings.from_environment()
    app = Dash(
        __name__,
        server=Server(settings),  # type: ignore[arg-type]
        routes_pathname_prefix="/",
        requests_pathname_prefix=f"{settings.base_path}/",
        title="vaxdash",
        update_title=None,
        assets_folder=str(ASSETS),
        suppress_callback_exceptions=True,
        shared_storage=None,
        enable_mcp=False,
        add_log_handler=False,
    )
    icon, plotly = app.get_asset_url("icon.svg"), app.get_relative_path(PLOTLY)
    head = f'<link rel="icon" href="{icon}"><meta id="plotly" name="plotly" content="{plotly}">'
    app.index_string = INDEX.replace("<title>", f"{head}<title>")
    app.layout = html.Div(
        [Address(id="address", path=None, query=None, headlined=None, answered=None, filled=None), html.Div(id="frame")]
    )
    pages: dict[str, ModuleType] = {}
    for path, (_, module) in PAGES.items():
        pages[path] = import_module(module)
        pages[path].register(app)
        if path:
            app.server.add_url_rule(f"/{path}", f"page {path}", app.index, strict_slashes=False)

    def show_page(address: str | None, text: str | None) -> Any:
        if address is None:
            return []
        path, query = address.removeprefix(app.get_relative_path("/")).strip("/"), parse_query(text or "")
        content = pages[path].layout(query) if path in pages else _not_found()
        return as_json([_header(app, path, query), html.Main(content, id="content"), _footer()])

    app.callback(Output("frame", "children"), Input("address", "path"), State("address", "query"))(show_page)
    app.server.register_blueprint(json_api.routes)
    app.server.register_blueprint(briefing.routes)
    app.server.register_blueprint(jurisdiction_picker.routes)
    guard_callbacks(app)
    security.add_headers(app.server, app.csp_hashes())
    return app


def _header(app: Dash, current: str, query: Query) -> Component:
    links = []
    for path, (label, _) in PAGES.items():
        address = app.get_relative_path(f"/{path}")
        if "jurisdiction" in query and path not in _WITHOUT_JURISDICTION:
            kept = ("jurisdiction", "disease") if path in ("", "methods") else ("jurisdiction",)
            address += "?" + urlencode({name: query[name] for name in kept if name in query})
        links.append(
            PageLink(label=label, href=address, current=path == current, takesPlace=path not in _WITHOUT_JURISDICTION)
        )
    return html.Header(
        [
            html.A("Skip to the content", href="#content", className="skip"),
            html.Span("vaxdash", className="brand"),
            html.Nav(links, **aria(label="Pages")),
        ],
        className="site-header",
    )


def _footer() -> Component:
    return html.Footer(
        f"vaxdash {__version__}. These are model estimates, not forecasts.",
        className="site-footer",
    )


def _not_found() -> Component:
    return html.Div([html.H1("There is no such page"), html.P("Choose one from the list above.")], className="prose")
