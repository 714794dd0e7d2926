"""The errors that kinatlas raises on purpose. Each message names the cause and the cure."""


class KinatlasError(Exception):
    """Base of every error below."""


class RequestError(KinatlasError, ValueError):
    """An option, code, id or selection is wrong."""


class LimitError(RequestError):
    """A request goes past a stated limit."""


class ChainError(KinatlasError, ValueError):
    """The joints given do not make a chain.

    `joint` is the place of the joint at fault, pins first, and `link` the name of a link at fault.
    """

    def __init__(self, message: str, joint: int | None = None, link: str | None = None) -> None:
        super().__init__(message)
        self.joint = joint
        self.link = link


class LinkageError(KinatlasError, ValueError):
    """A linkage is described wrongly. The message starts with the key at fault."""


def quoted(text: object, most: int = 60) -> str:
    """Quote a user's text for a message, on one short line."""
    plain = str(text)
    return repr(plain if len(plain) <= most else plain[:most] + "...")
