"""Each method's settings, in seconds, metres and hertz. `None` means that the data decide."""

from dataclasses import dataclass, fields
from typing import Literal, get_args, get_origin

from seisproc.errors import UsageError

PICK_FORMATS = {"sgt": "sgt", "vs": "vs", "segy": "segy", "sgy": "segy", "seg": "segy"}  # by suffix
PICK_WORD = "237:i4:us"  # bytes that the standard leaves unassigned
_POSITIVE = (
    "period",
    "iterations",
    "crossover",
    "replacement_velocity",
    "weathering_velocity",
    "bedrock",
    "smoothing",
    "grid_depth",
)


@dataclass(frozen=True)
class Settings:
    """What every method's settings do: know their choices, and refuse a value that is none."""

    @classmethod
    def choices(cls, name: str) -> tuple[str, ...]:
        kind = next(field.type for field in fields(cls) if field.name == name)
        return get_args(kind) if get_origin(kind) is Literal else ()

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            if (allowed := self.choices(name)) and value not in allowed:
                raise UsageError(f"{name} must be one of {', '.join(allowed)}, not {value!r}")
            if name in _POSITIVE and value is not None and not value > 0:
                raise UsageError(f"{name} must be positive, not {value!r}")


@dataclass(frozen=True)
class PickSettings(Settings):
    method: Literal["learned", "survey", "sta-lta", "aic"] = "learned"
    period: float | None = None  # dominant period of the first arrivals
    fix_triggers: bool = False
    phase: Literal["onset", "peak", "trough"] = "onset"
    wavelet: Literal["auto", "causal", "two-sided"] = "auto"


@dataclass(frozen=True)
class SviSettings(Settings):
    method: Literal["adaptive", "similarity", "plain"] = "adaptive"
    min_offset: float | None = None  # the crossover: nearer traces are not head waves
    period: float | None = None
    window: tuple[float, float] | None = None  # seconds kept before and after the first arrival
    iterations: int = 1


@dataclass(frozen=True)
class ReconstructSettings(Settings):
    method: Literal["robust", "correntropy", "least-squares"] = "robust"
    frame: Literal["auto", "fourier", "curvelet"] = "auto"  # Fourier for `robust`, else curvelets
    iterations: int | None = None
    keep_recorded: bool = False

    @property
    def needs_gathers(self) -> bool:
        """Reconstruction across shots has no choice of method, frame or steps."""
        return self != ReconstructSettings(keep_recorded=self.keep_recorded)


@dataclass(frozen=True)
class LowfreqSettings(Settings):
    method: Literal["guided", "sparse"] = "guided"
    crossover: float | None = None
    tie: bool = True  # fit shift, stretch, phase and polarity at each well
    phase: float | None = None  # degrees, by which the wavelet is rotated


@dataclass(frozen=True)
class StaticsSettings(Settings):
    method: Literal["auto", "delay-time", "tomography"] = "auto"
    datum: float | None = None  # elevation
    replacement_velocity: float | None = None
    weathering_velocity: float | None = None
    refractors: int | None = None
    bedrock: float | None = None  # the velocity whose depth is wanted
    smoothing: float = 1.0  # of tomography, beside the usual
    grid_depth: float | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.refractors not in (None, 1, 2):
            raise UsageError(f"refractors must be 1 or 2, not {self.refractors!r}")


@dataclass(frozen=True)
class FilterSettings(Settings):
    band: tuple[float, float] | None = None
    notch: tuple[float, ...] = ()
    zero_phase: bool = False
    window: tuple[float, float] | None = None  # seconds after the shot
    resample: float | None = None  # the new interval
    correlate: bool = False  # with a vibrator's sweep

    def __post_init__(self) -> None:
        if not (self.band or self.notch or self.window or self.resample or self.correlate):
            raise UsageError(
                "give a band, a notch, a window, an interval to resample to, or correlate"
            )
        for name, ends in {"band": self.band, "window": self.window}.items():
            if ends and not ends[0] < ends[1]:
                raise UsageError(f"the {name}'s lower end must come first")
