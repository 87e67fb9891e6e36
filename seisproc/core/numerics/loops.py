"""The compiled loops that have been imported. Asking for them does not load the compiler."""

from typing import TYPE_CHECKING, Any, NamedTuple

if TYPE_CHECKING:
    from seisproc.core.numerics.loopcache import LoopCache


class Loop(NamedTuple):
    dispatcher: Any  # numba's
    signature: tuple[object, ...]
    cache: "LoopCache | None"

    def load(self) -> bool:
        """Whether it is ready without compiling."""
        loop = self.dispatcher
        if self.signature in loop.overloads:
            return True
        kept = self.cache and self.cache.load_overload(self.signature, loop.targetctx)
        if kept:
            loop.add_overload(kept)
        return bool(kept)

    def compile(self) -> None:
        self.dispatcher.compile(self.signature)


LOOPS: list[Loop] = []
