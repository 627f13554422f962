"""The calculator under test, a command or a Python callable, and one run of it in a process group of its own."""

import os
import pkgutil
import re
import shlex
import shutil
import subprocess
import sys
import sysconfig
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from conformance.errors import BadInput, Problem
from conformance.files.problems import quoted
from conformance.judge.rules.protocol import Run
from conformance.processes import CONTEXT, group

Function = Callable[[Path, Path], object]
PLACEHOLDERS = ("{session}", "{result}")
STDERR_KEPT_BYTES = 4000
_FUNCTION_NAME = re.compile(r"[\w.]+:[\w.]+")


@dataclass(frozen=True)
class Calculator:
    name: str
    """As the user gave it."""
    call: tuple[str, ...] | Function

    @property
    def runs_by_name(self) -> bool:
        """Whether `--calculator` takes its name, as it does not that of a lambda."""
        return not callable(self.call) or bool(_FUNCTION_NAME.fullmatch(self.name) and "__main__:" not in self.name)

    def run(self, session: Path, result: Path, timeout_s: float) -> Run:
        """Its stderr goes to a file beside the result: a pipe would stay open as long as any child lives."""
        log, start = result.with_name("stderr.txt"), time.perf_counter()
        log.touch()
        if callable(self.call):
            exit_code = _run_function(self.call, session, result, log, timeout_s)
        else:
            words = [word.replace("{session}", str(session)).replace("{result}", str(result)) for word in self.call]
            exit_code = _run_command(words, log, timeout_s)
        seconds = time.perf_counter() - start
        stderr = _tail(log).replace(f"{result.parent}{os.sep}", "")
        return Run("timed out" if exit_code is None else "exited", exit_code, seconds, stderr)


def calculator_from(given: str | Function) -> Calculator:
    """A command with both placeholders, `package.module:function`, or the function itself."""
    if callable(given):
        return Calculator(f"{given.__module__}:{getattr(given, '__qualname__', f'<{type(given).__name__}>')}", given)
    return Calculator(given, _imported(given) if _FUNCTION_NAME.fullmatch(given) else _words(given))


def _refusal(cause: str) -> BadInput:
    return BadInput(Problem("the calculator", "", cause))


def _imported(name: str) -> Function:
    if "" not in sys.path:
        sys.path.append("")
    try:
        function: Function = pkgutil.resolve_name(name)
    except (Exception, SystemExit) as error:  # Importing runs the user's code.
        raise _refusal(f"{name} cannot be imported: {type(error).__name__}: {error}") from None
    if not callable(function):
        raise _refusal(f"{name} is not a function")
    return function


def _words(command: str) -> tuple[str, ...]:
    if missing := [placeholder for placeholder in PLACEHOLDERS if placeholder not in command]:
        raise _refusal(f"{quoted(command)} lacks {' and '.join(missing)}, as in './adapter {{session}} {{result}}'")
    lexer = shlex.shlex(command, posix=True)
    lexer.whitespace_split, lexer.commenters = True, ""
    lexer.escape = "" if sys.platform == "win32" else lexer.escape  # There, a backslash is part of a path.
    try:
        program, *arguments = lexer
    except ValueError as error:
        raise _refusal(f"{quoted(command)} cannot be split into words: {error}") from None
    # An environment need not be activated for its own programs to be found.
    found = shutil.which(program) or shutil.which(program, path=sysconfig.get_path("scripts"))
    if found is None:
        raise _refusal(f"{quoted(program)} {'is not executable' if Path(program).is_file() else 'was not found'}")
    return (found, *arguments)


def _run_command(words: list[str], log: Path, timeout_s: float) -> int | None:
    with log.open("wb") as stderr:
        try:
            process = subprocess.Popen(
                words, stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL, stderr=stderr, start_new_session=True
            )
        except OSError as error:
            raise _refusal(f"{quoted(words[0])} cannot be started: {error.strerror}") from None
    with process, group(process.pid):
        try:
            return process.wait(timeout_s)
        except subprocess.TimeoutExpired:
            return None


def _run_function(function: Function, session: Path, result: Path, log: Path, timeout_s: float) -> int | None:
    process = CONTEXT.Process(target=_call, args=(function, session, result, log))
    process.start()
    assert process.pid
    try:
        with group(process.pid):
            deadline = time.monotonic() + timeout_s
            # One long join would also wait for children that it left behind.
            while process.exitcode is None and time.monotonic() < deadline:
                process.join(0.05)
            return process.exitcode
    finally:
        process.kill()  # It may not have made its group yet.
        process.join()


def _call(function: Function, session: Path, result: Path, log: Path) -> None:
    if sys.platform != "win32":
        os.setsid()
    with Path(os.devnull).open("w") as nowhere, log.open("w") as stderr:
        os.dup2(nowhere.fileno(), 1)
        os.dup2(stderr.fileno(), 2)
    sys.stdout, sys.stderr = (os.fdopen(number, "w", 1, "utf-8", closefd=False) for number in (1, 2))
    try:
        function(session, result)
    except Exception as error:
        sys.__excepthook__(type(error), error, error.__traceback__)
        sys.exit(1)


def _tail(log: Path) -> str:
    with log.open("rb") as stream:
        cut = max(stream.seek(0, os.SEEK_END) - STDERR_KEPT_BYTES, 0)
        stream.seek(cut)
        return "..." * bool(cut) + stream.read(STDERR_KEPT_BYTES).decode(errors="replace")
