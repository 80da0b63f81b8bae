"""Experiments."""

import json
import os
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any, TypeAlias

from . import _engine
from ._function import name_of, version_of
from ._model import Code, Function, Instance
from ._progress import progress_bar
from ._settings import Demands, Value, Values, as_demands, as_list, as_settings, as_text

Path: TypeAlias = str | os.PathLike[str]
Scheme: TypeAlias = str | Function


@dataclass
class Job:
    """What the engine's `run` takes."""

    profile: Path | None
    settings: dict[str, list[str]]
    functions: list[tuple[str, str, Callable[[_engine.Instance, int], _engine.Code]]]
    instances: Iterator[_engine.Instance] | None
    programs: list[str]
    program_timeout: str | None
    phases: bool
    dry_run: bool
    out: Path | None
    per_trial: Path | None


def run(
    profile: Path | None = None,
    *,
    files: Values | None = None,
    users: Values | None = None,
    packets: Values | None = None,
    memory: Values | None = None,
    cache_sizes: Values | None = None,
    placement: str | Iterable[str] | None = None,
    access: str | Iterable[str] | None = None,
    demands: Demands | None = None,
    instances: Path | Iterable[Instance] | None = None,
    column: Value | None = None,
    delimiter: str | None = None,
    skip: int | None = None,
    schemes: Scheme | Iterable[Scheme] | Mapping[str, Function] | None = None,
    against: Scheme | None = None,
    trials: Value | None = None,
    precision: Value | None = None,
    seed: Value | None = None,
    engine: str | Iterable[str] | None = None,
    effort: Value | None = None,
    threads: int | None = None,
    verify: bool = False,
    phases: bool = False,
    out: Path | None = None,
    per_trial: Path | None = None,
    shard: str | tuple[int, int] | None = None,
    program: str | Iterable[str] | Mapping[str, str] | None = None,
    program_timeout: Value | None = None,
    scheme_version: str | Iterable[str] | Mapping[str, Value] | None = None,
    dry_run: bool = False,
    progress: bool | None = None,
) -> list[dict[str, Any]]:
    """Measures mean loads over random instances, on all cores, as `xorcast run` does.

    `profile` is a TOML file or a built-in name such as "figure1". The keywords are the command's long flags, and
    override it. Sizes take a number, a Fraction, a list, a range, an array, or text such as "0:0.25:4".
    `demands` also takes the files' weights, as a list of fractions or as {"weights": [900, 60, 30]}.
    `instances` takes the place of the drawn instances. It is a path, or any iterable of Instance.

    A scheme is a built-in name, or a function `mine(instance, seed)` that returns lists of (file, packet) pairs.
    A dict of functions gives them their names.
    Functions are called one at a time on this thread, and every code of theirs is verified.

    With `out`, results are saved as they come, and a second call carries on, unless a function of yours has been
    edited. `scheme_version={"mine": "3"}` declares a function's version in place of its digest.
    `progress` forces the bar on or off.

    Returns a dict for each point and scheme, with the keys of `--format json`, which `pandas.DataFrame` takes.
    Raises ValueError for bad input, InvalidCode, or a function's own exception with a note of the trial.
    """
    functions: dict[str, Function] = {}
    if isinstance(schemes, Mapping):
        functions = {as_text("schemes", name): function for name, function in schemes.items()}
        if not all(map(callable, functions.values())):
            raise ValueError("schemes: the values of a dict must be functions")
        schemes = list(functions)

    def named(scheme: Scheme | None) -> str | None:
        if not callable(scheme):
            return scheme
        name = next((name for name, function in functions.items() if function == scheme), name_of(scheme))
        if functions.setdefault(name, scheme) != scheme:
            raise ValueError(f"two functions are named `{name}`; give schemes a dict, such as {{'a': one, 'b': other}}")
        return name

    settings = as_settings(
        files=files,
        users=users,
        packets=packets,
        memory=memory,
        cache_sizes=cache_sizes,
        placement=placement,
        access=access,
        demands=as_demands(demands),
        instances=_path("instances", instances) if isinstance(instances, str | os.PathLike) else None,
        column=column,
        delimiter=delimiter,
        skip=skip,
        schemes=None if schemes is None else [named(scheme) for scheme in as_list(schemes)],
        against=named(against),
        trials=trials,
        precision=precision,
        seed=seed,
        engine=engine,
        effort=effort,
        threads=threads,
        shard="/".join(map(str, shard)) if isinstance(shard, tuple | list) else shard,
        verify="true" if verify else None,
        scheme_version=_assignments(scheme_version),
    )
    declared = {item.partition("=")[0].strip().lower() for item in settings.get("scheme_version", [])}
    own = []
    for name, function in functions.items():
        is_saved = out is not None or shard is not None
        digest = "" if name.lower() in declared else version_of(name, function, is_saved=is_saved)
        own.append((name, digest, _for_the_engine(function)))
    job = Job(
        profile=_path("profile", profile),
        settings=settings,
        functions=own,
        instances=None if instances is None or isinstance(instances, str | os.PathLike) else _natives(instances),
        programs=as_settings(program=_assignments(program)).get("program", []),
        program_timeout=None if program_timeout is None else as_text("program_timeout", program_timeout),
        phases=bool(phases),
        dry_run=bool(dry_run),
        out=_path("out", out),
        per_trial=_path("per_trial", per_trial),
    )
    with progress_bar(progress) as show:
        rows: list[dict[str, Any]] = json.loads(_engine.run(job, show))
    return rows


def _natives(instances: Iterable[Instance]) -> Iterator[_engine.Instance]:
    if not isinstance(instances, Iterable):
        raise ValueError(f"instances: {instances!r:.60} is neither a path nor an iterable")  # noqa: TRY004
    for number, instance in enumerate(instances):
        if not isinstance(instance, Instance):
            raise ValueError(f"instances[{number}] is {instance!r:.60}, and not an xorcast.Instance")  # noqa: TRY004
        yield instance._native


def _assignments(value: object) -> object:
    """A dict as the NAME=TEXT items that its flag would take."""
    if isinstance(value, Mapping):
        return [f"{name}={text}" for name, text in value.items()]
    return value


def _path(name: str, path: Path | None) -> str | None:
    if path is not None and not isinstance(path, str | os.PathLike):
        raise ValueError(f"{name}: {path!r:.60} is not a path")
    return None if path is None else os.path.expanduser(path)


def _for_the_engine(function: Function) -> Callable[[_engine.Instance, int], _engine.Code]:
    return lambda instance, seed: Code(function(Instance._of(instance, seed), seed))._native
