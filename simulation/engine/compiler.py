"""Compiling the engine with Numba, together with the very functions that rank the live feed."""

import hashlib
import inspect
from collections.abc import Callable
from functools import reduce
from pathlib import Path
from typing import Any, TypeVar, cast

import numpy as np
from llvmlite import ir
from numba import njit, typeof, types
from numba.extending import intrinsic, overload, register_jitable

import ranking
from ranking import exposure, feeds, gate, hints, jury, order, slots
from ranking.feeds import FeedRule

Function = TypeVar("Function", bound=Callable)

SOURCES = (Path(ranking.__file__).parent, Path(__file__).parent)
# Compiled code allocates nothing, so it needs no reference counts (_nrt), which would cost more than its work.
OPTIONS: dict[str, Any] = {"error_model": "numpy", "_nrt": False}
ROUNDER = 1.5 * 2**52

_entry_points: dict[object, Callable[..., Any]] = {}
_inlined: set[Callable] = {feeds.score}


def inlined(function: Function) -> Function:
    """Let compiled code call `function`. From Python it stays the plain function that it was."""
    if function not in _inlined:
        _inlined.add(function)
        register_jitable(forceinline=True, **OPTIONS)(function)
    return function


@inlined
def unsigned(index: int) -> Any:
    """Numba tests every other kind of index for being negative, at each use."""
    return np.uint32(index)


def inlined_with_helpers(function: Function) -> Function:
    """And the plain functions that it calls by name, so that a researcher need not mark them."""
    if inspect.isfunction(function) and function not in _inlined:
        inlined(function)
        known = inspect.getclosurevars(function)
        for value in (*known.globals.values(), *known.nonlocals.values()):
            inlined_with_helpers(value)
    return function


def compiled(function: Function) -> Function:
    """Compile `function` at its first call, and keep the machine code on disk for later processes."""
    # Numba watches only the function's own file, but it names the cache after the function.
    function.__qualname__ += f"_{fingerprint(*SOURCES)}"
    try:
        return cast(Function, njit(cache=True, nogil=True, **OPTIONS)(function))
    except RuntimeError:  # neither the package nor the user's cache folder can be written
        return cast(Function, njit(nogil=True, **OPTIONS)(function))


def entry_point(function: Any, *arguments: object) -> Callable[..., Any]:
    """Its machine code for arguments like these. Working out their types takes longer than a short call."""
    if (key := (function, _shape_of(arguments))) not in _entry_points:
        _entry_points[key] = function.compile(tuple(map(typeof, arguments)))
    return _entry_points[key]


def _shape_of(value: Any) -> object:
    if isinstance(value, np.ndarray):
        return value.dtype, value.ndim, value.flags.num
    return (type(value), *map(_shape_of, value)) if isinstance(value, tuple) else type(value)


def fingerprint(*folders: Path) -> str:
    digest = hashlib.sha256()
    for folder in folders:
        for path in sorted(folder.glob("*.py")):
            digest.update(path.read_bytes())
    return digest.hexdigest()[:16]


@intrinsic
def _bits_of(typing: Any, number: Any) -> Any:
    return types.int64(types.float64), lambda context, builder, _, given: builder.bitcast(
        given[0], ir.IntType(64)
    )


@overload(order.whole, jit_options={"forceinline": True, **OPTIONS})
def _whole(number):  # type: ignore[no-untyped-def]  # Numba compares it with the lambda
    """The same result. Adding ROUNDER leaves no bits for a fraction, and can be done for four numbers at once."""
    return lambda number: _bits_of(number + ROUNDER) - _bits_of(ROUNDER)


@overload(feeds.score, jit_options=OPTIONS)
def _score(rule, wanted, standing, pool, weights, luck=0.0):  # type: ignore[no-untyped-def]
    """For a researcher's rule that builds on a built-in one. Compiled code cannot look into the registry."""
    choose = reduce(_either, FeedRule, inlined(lambda *given: feeds.baseline(0)))
    return lambda rule, wanted, standing, pool, weights, luck=0.0: choose(
        rule, wanted, standing, pool, weights, luck
    )


def _either(rest: Callable, built_in: FeedRule) -> Callable:
    function = inlined(feeds.rule_of(built_in).function)
    return inlined(lambda rule, *given: function(*given) if rule == built_in else rest(rule, *given))


for shared in (
    exposure.floor,
    feeds.baseline,
    feeds.fairfeed,
    feeds.fairfeed_floor,
    feeds.fairfeed_jury,
    feeds.freshness,
    gate.holds,
    hints.is_wide,
    jury.falls_on,
    jury.position_of,
    order.lot,
    order.luck,
    order.slot_key,
    order.sort_key,
    slots.mark_at,
):
    inlined(shared)
