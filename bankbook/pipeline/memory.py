"""When Python looks for garbage, and when freed memory goes back to the system."""

import ctypes
import gc
import sys


def collect_seldom() -> None:
    """The libraries are millions of objects that stay, which Python would search for garbage again and again."""
    gc.set_threshold(50_000)


def give_back() -> None:
    """Another allocator or process can then use it."""
    if arrow := sys.modules.get("pyarrow"):  # dbt's process does without it
        arrow.default_memory_pool().release_unused()
    if trim := getattr(ctypes.CDLL(None), "malloc_trim", None):  # only glibc has it, or needs it
        trim(0)
