"""Every refusal and failure in one shape: a page for a browser's address bar, and JSON for everything else."""

import logging
from html import escape

from dash.exceptions import DependencyException
from flask import Flask, Response, jsonify, request
from werkzeug.exceptions import HTTPException, InternalServerError, NotFound

from vaxdash.errors import InputError
from vaxdash.prioritization.scheduling import OverBudgetError
from vaxdash.tables.limits import megabytes
from vaxdash.web.sign_in import CHALLENGE

logger = logging.getLogger(__name__)

FAILURE = "Something went wrong on the server. Tell whoever runs this site if it happens again."

_PAGE = """<!DOCTYPE html>
<html lang="en">
<head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,"><title>vaxdash</title></head>
<body style="font: 16px/1.5 system-ui, sans-serif; color: #1b2733; max-width: 40em; margin: 15vh auto; padding: 0 24px">
<main><h1>{title}</h1><p>{message}</p><p><a href="{home}">Go to vaxdash's first page</a></p></main>
</body>
</html>"""


def add_error_handlers(server: Flask) -> None:
    server.register_error_handler(InputError, _bad_input)
    server.register_error_handler(OverBudgetError, lambda error: _bad_input(InputError(str(error))))
    server.register_error_handler(HTTPException, _refusal)
    server.register_error_handler(DependencyException, lambda unknown_script: _refusal(NotFound()))
    server.register_error_handler(Exception, _failure)


def _bad_input(error: InputError) -> Response:
    return _answer(422, "That cannot be done", str(error), error.field)


def _refusal(error: HTTPException) -> Response:
    title, message = error.name.capitalize(), error.description or error.name
    if error.code == 404:
        title, message = "There is no such page", "Nothing is at this address. Check its spelling."
    elif error.code == 405:
        message = f"This address does not take {request.method[:10]}. The Allow header says what it takes."
    elif error.code == 413 and "description" not in vars(error):
        message = (
            f"The request is over this address's limit of {megabytes(request.max_content_length or 0)}. Send less."
        )
    response = _answer(error.code or 500, title, message)
    response.headers.update([header for header in error.get_headers() if header[0] != "Content-Type"])
    if error.code == 401:
        response.headers["WWW-Authenticate"] = CHALLENGE
    return response


def _failure(error: Exception) -> Response:
    logger.error("%s %s failed", request.method, request.url_rule, exc_info=error)
    return _refusal(InternalServerError(FAILURE))


def _answer(status: int, title: str, message: str, field: str | None = None) -> Response:
    message = message.encode(errors="replace").decode()
    if "text/html" in request.headers.get("Accept", "") and not request.path.startswith("/api/"):
        page = _PAGE.format(title=escape(title), message=escape(message), home=escape(f"{request.script_root}/"))
        return Response(page, status, mimetype="text/html")
    response = jsonify(error=message, field=field)
    response.status_code = status
    return response
