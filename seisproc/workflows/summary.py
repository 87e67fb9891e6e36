"""What a command says of its result."""

from dataclasses import dataclass, field

from seisproc.io.report import Report


@dataclass
class Summary:
    figures: Report = field(default_factory=dict)  # for --report
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
