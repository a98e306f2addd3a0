"""The application: its routes, its pages, and who may reach them."""

import importlib.util
import secrets
from collections.abc import Awaitable, Callable
from datetime import timedelta
from importlib.metadata import version
from pathlib import Path

from fastapi import Depends, FastAPI, HTTPException, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.responses import FileResponse, JSONResponse
from fastapi.security import HTTPAuthorizationCredentials, HTTPBearer
from fastapi.staticfiles import StaticFiles
from fastapi_offline import FastAPIOffline

from services.errors import UnavailableError, UsageError
from services.logs import masked
from services.store.database import Database
from services.web import routes
from services.web.answers import Refusal
from services.wording import fault_in, reworded

_STATIC = Path(__file__).parent / "static"
_LOOPBACK_NAMES = ("localhost", "127.0.0.1", "::1")
_LARGEST_BODY = 1 << 20
# The chart library writes its own styles. No script but ours and its can run, whatever a name holds.
_PAGE_POLICY = (
    "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data:; frame-ancestors 'none'"
)
_ABOUT = """Read-only access to the risk database. Every amount is from the holder's side: positive is a gain.
Read each answer's `notes`, which say what it leaves out."""


def create_app(
    database: Database, time_limit: timedelta, token: str | None = None, host: str = ""
) -> FastAPI:
    """`database` is a read-only one. With no `token`, only requests to `host` or to loopback are answered."""
    app = FastAPIOffline(
        title="Hazardline",
        version=version("hazardline"),
        description=_ABOUT,
        redoc_url=None,
        swagger_ui_parameters={"validatorUrl": None},
    )
    app.state.database, app.state.time_limit = database, time_limit
    app.include_router(
        routes.router,
        prefix="/api",
        dependencies=[Depends(_holder_of(token))] if token else [],
        responses={"4XX": {"model": Refusal}, 503: {"model": Refusal}},
    )
    app.mount("/static", StaticFiles(directory=_STATIC))

    @app.middleware("http")
    async def guard(request: Request, answer: Callable[[Request], Awaitable[Response]]) -> Response:
        # Otherwise a page elsewhere could point its own name at this machine, and read the answers.
        if not token and request.url.hostname not in (*_LOOPBACK_NAMES, host):
            return _refusal(403, "this server answers only at a loopback address, unless it has a token")
        length = request.headers.get("content-length", "")
        if request.method == "POST" and not (length.isdecimal() and int(length) <= _LARGEST_BODY):
            return _refusal(413, f"a request gives its length, of at most {_LARGEST_BODY:,} bytes")
        response = await answer(request)
        response.headers["X-Content-Type-Options"] = "nosniff"
        response.headers.setdefault("Cache-Control", "no-cache")
        return response

    @app.get("/", include_in_schema=False)
    def dashboard() -> FileResponse:
        return FileResponse(_STATIC / "index.html", headers={"Content-Security-Policy": _PAGE_POLICY})

    @app.get("/plotly.min.js", include_in_schema=False)
    def chart_library() -> FileResponse:
        package = importlib.util.find_spec("plotly")
        assert package and package.origin
        return FileResponse(Path(package.origin).parent / "package_data" / "plotly.min.js")

    @app.get("/health", tags=["The server"])
    def health() -> dict[str, bool]:
        """Whether the database answers. It needs no token."""
        database.check_revision()
        return {"ok": True}

    app.add_exception_handler(RequestValidationError, lambda _, error: _refusal(400, _first_fault(error)))
    app.add_exception_handler(UsageError, lambda _, error: _refusal(400, str(error)))
    app.add_exception_handler(UnavailableError, lambda _, error: _refusal(503, str(error)))
    return app


def _holder_of(token: str) -> Callable[..., None]:
    def check(given: HTTPAuthorizationCredentials | None = Depends(HTTPBearer(auto_error=False))) -> None:  # noqa: B008
        if not (given and secrets.compare_digest(given.credentials.encode(), token.encode())):
            raise HTTPException(401, "give the server's token", {"WWW-Authenticate": "Bearer"})

    return check


def _first_fault(error: Exception) -> str:
    assert isinstance(error, RequestValidationError)
    first = error.errors()[0]
    part, *location = first["loc"]
    if first["type"] == "json_invalid":
        return f"the body is not JSON, at character {location[0] + 1}"
    if part != "body":
        return f"{location[0]} is {first['input']!r}: {reworded(first['msg'])}"
    return fault_in("the body, item" if location else "the body", location, first)


def _refusal(status: int, cause: str) -> JSONResponse:
    return JSONResponse({"detail": masked(cause).encode(errors="replace").decode()}, status)
