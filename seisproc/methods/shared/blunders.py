"""Tell the user of mistakes in picks and positions, in the same words from every command."""

from seisproc.arrays import Array
from seisproc.methods.shared.results import Summary
from seisproc.survey import blunders
from seisproc.survey.blunders import Blunder

NAMED = 6  # in warnings; the report has them all
TEXTS = {
    blunders.NULL_TIME: "{count} time(s) are far too late for any wave, and may be nulls",
    blunders.POSITION: "the position of the station at {at} is far from where its times put it",
    blunders.ELEVATION: "the elevation of the station at {at}, {height:g} m, defies its times",
    blunders.MOVED_SHOT: "{shot} at {at} is misplaced; its times put it at {to}",
    blunders.BACK_TO_FRONT: "the spread of {shot} at {at} is booked back to front; its times put"
    " the shot at {to}",
    blunders.CABLE: "the cable from {at} to {to} is reversed: its positions run the wrong way",
}


def name_blunders(found: list[Blunder], shot: Array, summary: Summary, fate: str) -> None:
    """`shot` has each pick's number. `fate` says what became of a blunder's picks."""
    summary.figures["blunders"] = [
        {
            "kind": one.kind,
            "rows": one.rows + 1,
            "position": one.position,
            "suggested": one.suggested,
        }
        for one in found
    ]
    for one in found[:NAMED]:
        number = shot[one.rows[0]]
        text = TEXTS[one.kind].format(
            count=len(one.rows),
            shot=f"shot {number:.10g}" if number >= 0 else "the shot",
            at=_place(one.position),
            to=None if one.suggested is None else _place(one.suggested),
            height=one.position[2],
        )
        summary.warnings.append(
            f"{text}; {len(one.rows)} pick(s) from row {one.rows[0] + 1} on are {fate}"
        )
    if len(found) > NAMED:
        summary.warnings.append(f"{len(found) - NAMED} more such mistakes; --report lists them")


def _place(position: Array) -> str:
    x, y = position[:2].round(1)
    return f"x = {x:.10g} m" + (f", y = {y:.10g} m" if y else "")
