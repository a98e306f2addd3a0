"""How kernels are compiled and cached."""

import hashlib
import inspect
import sys
from collections.abc import Callable
from functools import cache, update_wrapper
from typing import Any, TypeVar, cast

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """Compile `function` on first use, and keep the machine code on disk for later runs.

    Fast-math stays off, so that a result is the same to the last bit whatever batch it is part of.
    Write no comprehension in a kernel: Numba 0.68 then drops writes to arrays held in a tuple.
    """
    return _compiled(function)


def inner_kernel(function: Function) -> Function:
    """A kernel that only kernels call, and that allocates and returns no array.

    It is spared Numba's reference counting, and the time to compile an entry from Python.
    """
    return _compiled(function, _nrt=False, forceinline=True, no_cpython_wrapper=True, no_cfunc_wrapper=True)


def _compiled(function: Function, **options: bool) -> Function:
    # Numba notices an edit to a kernel's own file only, and would go on running the old code of
    # a kernel that it calls in another file. The name decides the cache entry, so sign the name.
    function.__qualname__ += f"_{_signature(function.__module__)}"
    return cast(Function, _Kernel(function, options))


class _Kernel:
    """Stands for Numba's dispatcher, so that a program that calls no kernel never waits for Numba to load."""

    def __init__(self, function: Callable[..., Any], options: dict[str, bool]) -> None:
        update_wrapper(self, function)
        self._function, self._options = function, options

    def __call__(self, *arguments: Any, **named: Any) -> Any:
        assert "no_cpython_wrapper" not in self._options, "Python cannot call an inner kernel"
        return self._dispatcher()(*arguments, **named)

    def __getattr__(self, name: str) -> Any:
        """Among these is `_numba_type_`, by which one kernel calls another."""
        return getattr(self._dispatcher(), name)

    def _dispatcher(self) -> Any:
        if "_made" not in vars(self):
            import numba

            from pricing.kernel_cache import cache_for

            made = numba.njit(nogil=True, error_model="numpy", **self._options)(self._function)
            # What `cache=True` sets. Numba has no public way to choose it.
            made._cache = cache_for(self._function)
            vars(self).setdefault("_made", made)  # Threads that meet here all get the first one.
        return vars(self)["_made"]


@cache
def _signature(module_name: str) -> str:
    """A digest of a module's source, of the numbers that it imports, and likewise for each module whose
    kernels it imports. Numba builds a global's value into the code, and a cache outlasts an upgrade.
    """
    module = sys.modules[module_name]
    imported = {item.__module__ for item in vars(module).values() if isinstance(item, _Kernel)}
    source = inspect.getsource(module)
    numbers = [
        f"{name} = {value!r}"
        for name, value in vars(module).items()
        if isinstance(value, int | float) and f"\n{name} = " not in source
    ]
    parts = [source, *numbers, *map(_signature, sorted(imported - {module_name}))]
    return hashlib.sha256("".join(parts).encode()).hexdigest()[:10]
