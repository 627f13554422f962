"""Mutates a copy of the reference mechanically, and runs the campaign on each mutant: `python benchmarks/mutants.py`.

The judge is not mutated. A mutant that gets through the default campaign goes on to the cases of --robustness, and then
to the examples under the other readings. It needs fork, and takes some minutes. Arguments such as `article4:31` select
the mutants of those lines.
"""

import ast
import hashlib
import signal
import sys
import time
from collections import Counter
from contextlib import suppress
from copy import deepcopy
from dataclasses import dataclass, replace
from multiprocessing import get_context
from pathlib import Path
from tempfile import TemporaryDirectory
from types import ModuleType
from unittest.mock import patch

import numpy as np

import reference_solver
from conformance.campaign.plan import Plan
from conformance.files.write import write_result
from conformance.judge.folders import examine_run
from conformance.judge.optimality.solver import UNMEASURED
from conformance.judge.rules.article4 import TOO_SHORT_S
from conformance.judge.rules.protocol import Run
from reference_solver import solvers
from reference_solver.errors import Unsolvable
from reference_solver.other_readings import READINGS, reading_named
from reference_solver.solvers import deadline

COPIED = ("readings", "allocation", "reconcile", "article4", "article5", "article6", "calculator")
"""Each after those that it imports."""
MUTATED = tuple(name for name in COPIED if name != "reconcile")
TREES = {name: ast.parse(Path(reference_solver.__file__).with_name(f"{name}.py").read_text()) for name in COPIED}
HANG_S = 120

PAIRS = ((ast.Add, ast.Sub), (ast.Mult, ast.Div), (ast.BitAnd, ast.BitOr), (ast.And, ast.Or))
PAIRS += ((ast.Lt, ast.GtE), (ast.Gt, ast.LtE), (ast.Eq, ast.NotEq), (ast.Is, ast.IsNot))
OPERATORS = dict(PAIRS) | {other: one for one, other in PAIRS}
OPPOSITES = (
    *(("FORWARD", "BACKWARD"), ("sender", "receiver"), ("forward_mw", "backward_mw"), ("ramp_up_mw", "ramp_down_mw")),
    *(("lower_mw", "upper_mw"), ("linear_cost", "quadratic_cost"), ("minimum", "maximum"), ("any", "all")),
)
OPPOSITE = dict(OPPOSITES) | {other: one for one, other in OPPOSITES}


def changes(node):
    """What can stand in the place of this node."""
    match node:
        case ast.BinOp() | ast.BoolOp() | ast.AugAssign() if type(node.op) in OPERATORS:
            yield type(node)(**vars(node) | {"op": OPERATORS[type(node.op)]()})
            if isinstance(node, ast.BinOp):
                yield node.left
        case ast.Compare(ops=[operator]) if type(operator) in OPERATORS:
            yield ast.Compare(node.left, [OPERATORS[type(operator)]()], node.comparators)
        case ast.UnaryOp():
            yield node.operand
        case ast.Constant(value=bool()):
            yield ast.Constant(not node.value)
        case ast.Constant(value=int() | float()):
            yield ast.Constant(
                node.value + 1 if node.value in (0, 1) or isinstance(node.value, int) else node.value * 2
            )
        case ast.Name(id="FORWARD" | "BACKWARD", ctx=ast.Load()):
            yield ast.Name(OPPOSITE[node.id], node.ctx)
        case ast.Attribute() if node.attr in OPPOSITE:
            yield ast.Attribute(node.value, OPPOSITE[node.attr], node.ctx)
        case ast.Expr(value=ast.Call()) | ast.AugAssign() | ast.Assign(targets=[ast.Subscript()]):
            yield ast.Pass()


def sites(node, path=()):
    """Each node with the way to it, but for annotations, decorators and the wording of errors."""
    yield path, node
    for field, value in ast.iter_fields(node):
        if field not in ("annotation", "returns", "decorator_list", "exc"):
            for index, child in enumerate(value) if isinstance(value, list) else [(None, value)]:
                if isinstance(child, ast.AST) and not isinstance(child, ast.JoinedStr):
                    yield from sites(child, (*path, (field, index)))


@dataclass(frozen=True)
class Mutant:
    module: str
    path: tuple
    old: ast.AST
    new: ast.AST

    def __str__(self):
        place = f"{self.module}:{self.old.lineno}:{self.old.col_offset}"
        return f"{place} `{ast.unparse(self.old)}` -> `{ast.unparse(self.new)}`"

    def tree(self):
        node = tree = deepcopy(TREES[self.module])
        for field, index in self.path[:-1]:
            node = getattr(node, field) if index is None else getattr(node, field)[index]
        field, index = self.path[-1]
        if index is None:
            setattr(node, field, self.new)
        else:
            getattr(node, field)[index] = self.new
        return ast.fix_missing_locations(tree)


def mutants():
    return [
        Mutant(name, path, node, new) for name in MUTATED for path, node in sites(TREES[name]) for new in changes(node)
    ]


SOLUTIONS = {}


def minimise(programme, solver="highs", *, solve=solvers.minimise, **options):
    """Most mutants state most programmes as the reference does."""
    matrix = programme.matrix
    arrays = [value for value in vars(programme).values() if value is not matrix]
    key = hashlib.sha1(b"".join(a.tobytes() for a in (*arrays, matrix.data, matrix.indices, matrix.indptr))).digest()
    if (key := (key, solver, *options.items())) not in SOLUTIONS:
        SOLUTIONS[key] = solve(programme, solver, **options)
    return deepcopy(SOLUTIONS[key])


def minimise_within(programme, solver, seconds):
    """Without a process of its own."""
    return minimise(programme, solver) if seconds > TOO_SHORT_S else None


def copy_of_solve(trees):
    """The copies import one another, and everything else keeps the originals."""
    with (
        patch.dict(sys.modules),
        patch.dict(vars(reference_solver)),
        patch.object(solvers, "minimise", minimise),
        patch.object(deadline, "minimise_within", minimise_within),
    ):
        for name in COPIED:
            module = sys.modules[f"reference_solver.{name}"] = ModuleType(f"reference_solver.{name}")
            setattr(reference_solver, name, module)
            exec(compile(trees[name], name, "exec"), vars(module))
    return module.solve


def cases():
    """Each with its stage, the smallest first."""
    found = []
    for trial in Plan(robustness=True).trials():
        session, name, origin = trial.session(), trial.slot.name, trial.slot.origin
        found.append((int(origin == "robustness"), name, session))
        if origin == "fixture" or (origin == "generated" and session.mtus <= 4):
            found.append((2, name, replace(session, reading=reading_named(READINGS))))
    return sorted(found, key=lambda case: (case[0], case[2].mtus * (len(case[2].borders) + len(case[2].hub_lines))))


def answer(solve, session):
    """A result, or the exit code."""
    try:
        return solve(session)
    except Exception as error:
        return 2 if isinstance(error, Unsolvable) else 1


def same(one, other):
    if isinstance(one, int) or isinstance(other, int):
        return one == other

    def arrays(result):
        return [*(mw for e in result.exchanges.values() for mw in vars(e).values()), *result.net_position_mw.values()]

    ours, theirs = arrays(one), arrays(other)
    stated = (one.method, one.alpha, len(ours)) == (other.method, other.alpha, len(theirs)) and 0 <= one.elapsed_s < 60
    return stated and all(np.array_equal(a, b, equal_nan=True) for a, b in zip(ours, theirs, strict=True))


def objection(session, given, seconds):
    """As a campaign judges what a calculator leaves in its folder."""
    with TemporaryDirectory(prefix="dasec-") as name:
        code = given if isinstance(given, int) else 1
        with suppress(Exception):
            write_result(given, session, Path(name))
            code = 0
        outcomes = examine_run(session, Path(name), Run("exited", code, seconds, ""), UNMEASURED).judgement.outcomes
    failed = (id for id, outcome in outcomes.items() if outcome.verdict == "fail" and not outcome.departure)
    return next(failed, None)


def fate(mutant, work, pipe):
    """Sends the stage, the case and the rule that caught it, or else in how many cases its answer was another."""
    signal.setitimer(signal.ITIMER_VIRTUAL, HANG_S)
    np.seterr(all="ignore")
    try:
        solve, others = copy_of_solve(TREES | {mutant.module: mutant.tree()}), 0
    except Exception:
        return pipe.send((0, "smoke-test", "run-completes"))
    for stage, name, session, right in work:
        start = time.perf_counter()
        if not same(given := answer(solve, session), right):
            others += 1
            if rule := objection(session, given, time.perf_counter() - start):
                return pipe.send((stage, name, rule))
    return pipe.send((None, others, None))


def run(mutant, work):
    context = get_context("fork")
    ours, theirs = context.Pipe(duplex=False)
    process = context.Process(target=fate, args=(mutant, work, theirs))
    process.start()
    process.join()
    return ours.recv() if ours.poll() else (0, "a hang or a crash", "run-completes")


def main(lines):
    solve = copy_of_solve(TREES)
    work = [(*case, answer(solve, case[2])) for case in cases()]
    wrong = [name for _, name, session, right in work[:20] if objection(session, right, 1.0)]
    assert not wrong, f"the unmutated copy fails {wrong}"
    stages, tally = ("the default campaign", "--robustness", "the other readings"), Counter()
    for mutant in mutants():
        if not lines or f"{mutant.module}:{mutant.old.lineno}" in lines:
            stage, case, rule = run(mutant, work)
            if stage is None:
                tally["survived"] += 1
                print(f"SURVIVED {mutant}: another answer in {case} cases", flush=True)
            else:
                tally[f"caught by {stages[stage]}{', leaving no result' * (rule == 'run-completes')}"] += 1
                print(f"caught {mutant}: {rule} in {case}", flush=True)
    print(f"\n{tally.total()} mutants", *(f"{count} {outcome}" for outcome, count in sorted(tally.items())), sep="\n")


if __name__ == "__main__":
    main(sys.argv[1:])
