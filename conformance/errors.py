"""Bad input, named by file, place and cause."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Problem:
    file: str
    place: str
    """Such as "row 7, column mtu". Blank for the file as a whole."""
    cause: str

    def __str__(self) -> str:
        return f"{self.file}, {self.place}: {self.cause}" if self.place else f"{self.file}: {self.cause}"


class BadInput(ValueError):
    """Every problem found in the input, at once. The command line exits 2."""

    def __init__(self, *problems: Problem) -> None:
        super().__init__(*problems)
        self.problems = problems

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))
