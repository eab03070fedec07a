"""These are the server's two addresses, /v2/check and /v2/languages."""

from collections.abc import Mapping
from typing import Any
from urllib.parse import parse_qsl

from starlette.applications import Starlette
from starlette.exceptions import HTTPException
from starlette.middleware import Middleware
from starlette.middleware.cors import CORSMiddleware
from starlette.requests import Request
from starlette.responses import JSONResponse
from starlette.routing import Route

from rerank.errors import InputError, OptionError, RerankError
from rerank.pipeline import Pipeline
from rerank.server.annotated import AnnotatedText
from rerank.server.batcher import Batcher
from rerank.server.matches import find_matches
from rerank.version import __version__

_MOST_BYTES, _MOST_CHARACTERS = 2**20, 100_000
_ADD_ONS = r"(?:chrome|moz|safari-web)-extension://.*"
"""Browsers' add-ons may read the answers, and web pages may not."""
_ENGLISH = ("US", "GB", "AU", "CA", "NZ", "ZA")
_SOFTWARE = {"name": "rerank", "version": __version__, "apiVersion": 1, "premium": False}


def make_app(pipeline: Pipeline) -> Starlette:
    """Serve a pipeline of the job correct, with `raw`. Its model is loaded first."""
    steps = pipeline.steps
    if not (named := steps.code or ("en" if steps.only_english else None)):
        raise OptionError("clients must be told the text's language; give `language`")
    code, batcher = _primary(named), Batcher(pipeline)
    if steps.only_english:
        batcher.correct_all(["She have a apple. Das ist ein anderer Satz."])
    codes = [code, *(f"en-{country}" for country in _ENGLISH if code == "en")]

    async def languages(request: Request) -> JSONResponse:
        return JSONResponse([{"name": long, "code": code, "longCode": long} for long in codes])

    async def check(request: Request) -> JSONResponse:
        try:
            fields = await _read_fields(request)
            text = AnnotatedText.of(fields)
        except InputError as error:
            raise HTTPException(400, str(error)) from None
        asked = fields.get("language", "auto")
        if _primary(asked) not in ("auto", code):
            raise HTTPException(400, f"this server's model corrects only the language {code}")
        if len(text.prose) > _MOST_CHARACTERS:
            raise HTTPException(413, f"the text has over {_MOST_CHARACTERS:,} characters")
        try:
            sentences = await batcher.correct(text.prose)
        except RerankError:  # Its message may quote another client's text.
            raise HTTPException(500, "the model failed; try it with `rerank correct`") from None
        long = code if asked == "auto" else asked
        language = {"name": long, "code": long}
        matches = [m for m in find_matches(text, sentences) if _is_wanted(m["rule"], fields)]
        return JSONResponse(
            {
                "software": _SOFTWARE | {"buildDate": "", "status": ""},
                "warnings": {"incompleteResults": False},
                "language": language | {"detectedLanguage": language | {"confidence": 1.0}},
                "matches": matches,
            }
        )

    routes = [Route("/v2/check", check, methods=["GET", "POST"]), Route("/v2/languages", languages)]
    cors = Middleware(CORSMiddleware, allow_origin_regex=_ADD_ONS, allow_methods=["GET", "POST"])
    return Starlette(routes=routes, middleware=[cors])


def _primary(code: str) -> str:
    return code.replace("_", "-").partition("-")[0].lower()


async def _read_fields(request: Request) -> dict[str, str]:
    too_large = HTTPException(413, f"the request has over {_MOST_BYTES:,} bytes")
    if int(request.headers.get("content-length", 0)) > _MOST_BYTES:
        raise too_large
    body = bytearray()
    async for chunk in request.stream():
        if len(body := body + chunk) > _MOST_BYTES:
            raise too_large
    try:
        fields = f"{request.url.query}&{body.decode()}"
        return dict(parse_qsl(fields, keep_blank_values=True, errors="strict"))
    except UnicodeDecodeError:
        raise InputError("the request is not UTF-8") from None


def _is_wanted(rule: Mapping[str, Any], fields: Mapping[str, str]) -> bool:
    def is_among(prefix: str) -> bool:
        rules, categories = (fields.get(prefix + kind, "") for kind in ("Rules", "Categories"))
        return rule["id"] in rules.split(",") or rule["category"]["id"] in categories.split(",")

    return is_among("enabled") if fields.get("enabledOnly") == "true" else not is_among("disabled")
