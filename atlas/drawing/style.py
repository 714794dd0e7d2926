"""The choices that a user has about a picture."""

from dataclasses import dataclass

from synth import RequestError

VIEWS = ("scheme", "graph")


@dataclass(frozen=True)
class Style:
    view: str = "scheme"
    colour_groups: bool = False

    def __post_init__(self) -> None:
        if self.view not in VIEWS:
            raise RequestError(f"The view is {' or '.join(VIEWS)}.")
