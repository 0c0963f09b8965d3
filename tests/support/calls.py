"""Talking to the dashboard without a browser: HTTP requests, and the callbacks that a page makes."""

import http.client
import json
from contextlib import closing, contextmanager
from dataclasses import dataclass
from urllib.parse import urlsplit

CALLBACKS = "/_dash-update-component"
RESULTS = {"": "prioritize", "value": "value", "impact": "impact", "data": "data", "methods": "methods"}
"""The name of each page's results, by its path."""


@dataclass
class Reply:
    status_code: int
    headers: http.client.HTTPMessage
    data: bytes

    @property
    def json(self):
        return json.loads(self.data)


@contextmanager
def opened(url, body=None, headers=None, timeout=90):
    """The response to a GET, or to a POST of bytes or JSON, not yet read."""
    address, headers = urlsplit(url), dict(headers or {})
    if isinstance(body, dict):
        body, headers["Content-Type"] = json.dumps(body).encode(), "application/json"
    with closing(http.client.HTTPConnection(address.netloc, timeout=timeout)) as connection:
        connection.request("GET" if body is None else "POST", url.partition(address.netloc)[2], body, headers)
        yield connection.getresponse()


def fetch(url, body=None, headers=None, timeout=90):
    with opened(url, body, headers, timeout) as response:
        return Reply(response.status, response.headers, response.read())


def _call(output, inputs, state=()):
    return {
        "output": f"{output}.children",
        "outputs": {"id": output, "property": "children"},
        "inputs": list(inputs),
        "state": list(state),
        "changedPropIds": [],
    }


def _address(name, value):
    return {"id": "address", "property": name, "value": value}


def frame_call(path, query=""):
    """What the browser posts to get a page's controls."""
    return _call("frame", [_address("path", f"/{path}")], [_address("query", query)])


def results_call(name, query="", other_inputs=()):
    """What the browser posts to get a page's results."""
    return _call(f"{name}-results", [_address("query", query), *other_inputs])


def later_calls(query=""):
    """What the Prioritize page asks for once its answer is shown: the rest of the question, and the recommendation."""
    stages = {"prioritize-later": "answered", "prioritize-advice": "filled"}
    return [_call(output, [_address(stage, query)]) for output, stage in stages.items()]


def ranges_call(query=""):
    """What the Prioritize page asks for first under transmission: the headline's ranges and curves."""
    return _call("prioritize-ranges", [_address("headlined", query)])


def components(tree):
    """The properties of every component in a callback's answer."""
    if isinstance(tree, dict) and "props" in tree:
        yield tree["props"]
    for branch in tree.values() if isinstance(tree, dict) else tree if isinstance(tree, list) else ():
        yield from components(branch)


def shown(tree, identifier):
    return next(found["children"] for found in components(tree) if found.get("id") == identifier)


def headline_figures(tree):
    """The Prioritize page's figures averted, by outcome."""
    figures = next(found["figures"] for found in components(tree) if found.get("figures"))
    return {figure["outcome"]: figure for figure in figures}
