"""The calculator under test: a command or a Python callable, and the files that it consists of."""

import os
import pickle
import pkgutil
import re
import shlex
import shutil
import sys
import sysconfig
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from importlib.machinery import PathFinder
from pathlib import Path
from tempfile import TemporaryDirectory

from conformance import campaign
from conformance.campaign.child import Waiting, run_child, silently
from conformance.errors import BadInput, Problem
from conformance.files.output import sha256_of
from conformance.files.problems import quoted
from conformance.judge.rules.protocol import Run
from conformance.processes import CONTEXT
from conformance.record.terms import USUAL, Terms
from reference_solver.errors import SolverGaveUp

Function = Callable[[Path, Path], object]
PLACEHOLDERS = ("{session}", "{result}")
_FUNCTION_NAME = re.compile(r"[\w.]+:[\w.]+")


@dataclass(frozen=True)
class Calculator:
    name: str
    """As the user gave it."""
    call: tuple[str, ...] | Function
    files: dict[str, Path] = field(default_factory=dict, compare=False)
    """Those that its name names, by their words in it."""
    waiting: Waiting = silently

    @property
    def runs_by_name(self) -> bool:
        """Whether `--calculator` takes its name, as it does not that of a lambda."""
        return not callable(self.call) or bool(_FUNCTION_NAME.fullmatch(self.name) and "__main__:" not in self.name)

    def hashes(self) -> dict[str, str]:
        """The SHA-256 of each of its files that can be read."""
        found = {}
        for word, path in self.files.items():
            with suppress(OSError):
                found[word] = sha256_of(path)
        return found

    def run(self, session: Path, result: Path, timeout_s: float) -> Run:
        if callable(self.call):
            run = run_child(partial(self.call, session, result), timeout_s, self.waiting)
            if self.name == campaign.REFERENCE and (run.exit_code or 0) < 0:
                raise SolverGaveUp("the reference died, and gave no verdict. A solver crashed, or memory ran out")
        else:
            words = [word.replace("{session}", str(session)).replace("{result}", str(result)) for word in self.call]
            try:
                run = run_child(words, timeout_s, self.waiting)
            except OSError as error:
                if not error.filename and sys.platform != "win32":  # No fault of the program, but of the machine.
                    raise
                raise _refusal(f"{quoted(words[0])} cannot be started: {error.strerror}") from None
        return replace(run, stderr=run.stderr.replace(f"{result.parent}{os.sep}", ""))


def calculator_from(given: str | Function, terms: Terms = USUAL) -> Calculator:
    """A command with both placeholders, `package.module:function`, or the function itself."""
    if callable(given):
        module = getattr(given, "__module__", type(given).__module__)
        name = f"{module}:{getattr(given, '__qualname__', f'<{type(given).__name__}>')}"
        calculator = Calculator(name, _sendable(given, name), _source_of(module))
    else:
        calculator = _function_called(given) if _FUNCTION_NAME.fullmatch(given) else _command(given)
    if calculator.name == campaign.REFERENCE:
        return replace(calculator, call=partial(_imported(campaign.REFERENCE), reading=terms.reading))
    return calculator


def _refusal(cause: str) -> BadInput:
    return BadInput(Problem("the calculator", "", cause))


def _sendable(function: Function, name: str) -> Function:
    if CONTEXT.get_start_method() != "fork":
        try:
            pickle.dumps(function)
        except (pickle.PicklingError, AttributeError, TypeError):
            raise _refusal(f"{name} is not defined at the top of a module, as it must be on this system") from None
    return function


def _is_ours(module: str) -> bool:
    return module.partition(".")[0] == "conformance"


def _source_of(module: str) -> dict[str, Path]:
    """The hash of the build stands for dasec's own."""
    source = getattr(sys.modules.get(module), "__file__", None)
    return {module: Path(source)} if source and not _is_ours(module) else {}


def _function_called(name: str) -> Calculator:
    """Importing a module runs it, and that must change nothing here. So each run imports it for itself."""
    module = name.partition(":")[0]
    if _is_ours(module):
        return Calculator(name, _imported(name))
    with TemporaryDirectory(prefix="dasec-") as folder:
        answer = Path(folder, "source")
        run = run_child(partial(_locate, name, answer), campaign.TIMEOUT_S)
        if not answer.exists():
            cause = run.stderr.rpartition("the calculator: ")[2].strip()
            raise _refusal(cause if run.exit_code == 2 else f"{name} cannot be imported: it crashed or hung\n{cause}")
        source = os.fsdecode(answer.read_bytes())
    return Calculator(name, partial(_call_by_name, name), {module: Path(source)} if source else {})


def _locate(name: str, answer: Path) -> None:
    _imported(name)
    answer.write_bytes(b"".join(map(os.fsencode, _source_of(name.partition(":")[0]).values())))


def _call_by_name(name: str, session: Path, result: Path) -> None:
    try:
        function = _imported(name)
    except BadInput as error:  # Which would pass for a refusal of the session.
        sys.exit(str(error))
    function(session, result)


def _imported(name: str) -> Callable[..., object]:
    if "" not in sys.path and not _is_ours(name):
        sys.path.append("")
    try:
        function: Function = pkgutil.resolve_name(name)
    except (Exception, SystemExit) as error:  # Importing runs the user's code.
        raise _refusal(f"{name} cannot be imported: {type(error).__name__}: {error}") from None
    if not callable(function):
        raise _refusal(f"{name} is not a function")
    return function


def _command(command: str) -> Calculator:
    if missing := [placeholder for placeholder in PLACEHOLDERS if placeholder not in command]:
        raise _refusal(f'{quoted(command)} lacks {" and ".join(missing)}, as in "./adapter {{session}} {{result}}"')
    lexer = shlex.shlex(command, posix=True)
    lexer.whitespace_split, lexer.commenters = True, ""
    lexer.escape = "" if sys.platform == "win32" else lexer.escape  # There, a backslash is part of a path.
    try:
        program, *arguments = lexer
    except ValueError as error:
        raise _refusal(f"{quoted(command)} cannot be split into words: {error}") from None
    found = _program(program)
    return Calculator(command, (found, *arguments), {program: Path(found), **dict(_files_among(arguments))})


def _program(word: str) -> str:
    """Windows adds the endings in PATHEXT, but `which` does so for a path only from Python 3.12 on. An environment
    need not be activated for its own programs to be found."""
    endings = [ending.lower() for ending in os.environ.get("PATHEXT", "").split(";") if ending]
    if sys.platform == "win32" and not word.lower().endswith(tuple(endings)):
        names = [word + ending for ending in endings] + [word]
    else:
        names = [word, f"{word}.exe"]
    for path in (None, sysconfig.get_path("scripts")):
        for name in names:
            if found := shutil.which(name, path=path):
                return found
    raise _refusal(f"{quoted(word)} {'is not executable' if Path(word).is_file() else 'was not found'}")


def _files_among(arguments: list[str]) -> Iterator[tuple[str, Path]]:
    """Also that in --option=FILE, those in the script of `sh -c`, and the module after -m."""
    for before, argument in zip(["", *arguments], arguments, strict=False):
        for word in (argument, argument.partition("=")[2], *argument.split()):
            if os.path.isfile(word):  # noqa: PTH113 - Path.is_file raises on a word that is too long for a name.
                yield word, Path(word)
        if before == "-m" and not _is_ours(argument) and (source := _module_file(argument)):
            yield argument, source


def _module_file(module: str) -> Path | None:
    """Without importing its packages."""
    places, spec = ["", *sys.path], None
    for part in (*module.split("."), "__main__"):
        if not (spec := PathFinder.find_spec(part, places)) or not spec.submodule_search_locations:
            break
        places = list(spec.submodule_search_locations)
    return Path(spec.origin) if spec and spec.origin else None
