"""A key goes only to its own provider, over HTTPS, and is never shown."""

import os
import re
from base64 import b64encode
from ipaddress import ip_address
from urllib.parse import SplitResult, parse_qsl, urlencode

from rerank.errors import RerankError

ANY_SERVER, OPENAI = "RERANK_API_KEY", "OPENAI_API_KEY"
_SECRET_NAME = re.compile(r"key|token|secret|passw|auth|^sig|^code$", re.IGNORECASE)
_TELLING = 12
"""So many characters of a key give it away. A shorter key, such as "none", may be a word."""


def is_local(address: SplitResult) -> bool:
    try:
        return ip_address(address.hostname or "").is_loopback
    except ValueError:
        return address.hostname == "localhost"


def is_openai(address: SplitResult) -> bool:
    is_theirs = f".{address.hostname}".endswith(".api.openai.com")
    return is_theirs and address.scheme == "https" and address.port in (None, 443)


class Keys:
    """These are the keys for one address: from the environment, and in its query."""

    def __init__(self, address: SplitResult) -> None:
        names = [ANY_SERVER, OPENAI] if is_openai(address) else [ANY_SERVER]
        name = next((name for name in names if os.environ.get(name, "").strip()), ANY_SERVER)
        self.bearer = os.environ.get(name, "").strip()
        if not (self.bearer.isascii() and self.bearer.isprintable()):
            raise RerankError(f"the key in {name} has characters that no key has")
        query = parse_qsl(address.query, keep_blank_values=True)
        self.public_query = urlencode([pair for pair in query if not _SECRET_NAME.search(pair[0])])
        given = [self.bearer, *(value for name, value in query if _SECRET_NAME.search(name))]
        if any(given) and address.scheme != "https" and not is_local(address):
            raise RerankError(
                f"a key would go to {address.hostname} unencrypted; use https, or a tunnel to"
                f" localhost, or give no key in {ANY_SERVER} or the address"
            )
        long_values = [value for _, value in query if len(value) >= 2 * _TELLING]
        self._secrets = [*filter(None, [*given, *long_values])]

    def redact(self, message: str) -> str:
        return _without(self._secrets, message)

    def redact_answer(self, text: str) -> str:
        return _without([secret for secret in self._secrets if len(secret) >= _TELLING], text)


def _without(secrets: list[str], text: str) -> str:
    """Hide each secret, however it is escaped, and any telling part of it."""
    for secret in secrets:
        size = min(len(secret), _TELLING)
        forms = [secret, b64encode(secret.encode()).decode().rstrip("=")]
        parts = {form[i : i + size] for form in forms for i in range(len(form) - size + 1)}
        spellings = "|".join("".join(map(_spellings, part)) for part in sorted(parts))
        hidden = [False] * len(text)
        for match in re.finditer(f"(?=({spellings}))", text):
            hidden[match.start() : match.end(1)] = [True] * len(match[1])
        pairs = enumerate(zip(text, hidden, strict=True))
        text = "".join(
            "[key]" * (not index or not hidden[index - 1]) if is_hidden else character
            for index, (character, is_hidden) in pairs
        )
    return text


def _spellings(character: str) -> str:
    """Return a pattern for it as it is, and as JSON, addresses and HTML may write it."""
    if character.isalnum():
        return character
    code = ord(character)
    escapes = rf"(?i:%(?:25)?{code:02x}|\\{{1,4}}u{code:04x}|&#x?\w{{1,4}};|&[a-z]{{2,6}};)"
    return rf"(?:\\{{0,4}}{re.escape(character)}|{escapes}|[+ ])"
