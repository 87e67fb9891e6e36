"""Options that are spelled the same in every command. The `Session` takes them."""

import click

from seisproc.cli import values
from seisproc.cli.declare import file_option, option, together
from seisproc.io.seismic.overrides import BYTE_ORDERS, header_key, moved_word, selection

SAMPLE_FORMATS = (1, 2, 3, 5, 6, 7, 8, 9, 10, 11, 12, 15, 16)
MOST_JOBS = 1024
_SPACING = values.Parsed("STEP[@FIRST]", values.spacing)


topography = file_option(
    "Input", "--topography", "Levels: distance and height, or x, y and height."
)
reading = together(
    click.argument("inputs", nargs=-1, type=values.FILE, metavar="[INPUT]..."),
    option(
        "Input",
        "--geometry",
        "Positions from a table or SPS file; repeatable. ROLE is sources or receivers.",
        multiple=True,
        type=values.FILE,
        metavar="[ROLE=]FILE",
    ),
    topography,
    option(
        "Input",
        "--source-spacing",
        "Metres between shots, and the first one's place.",
        type=_SPACING,
    ),
    option(
        "Input",
        "--receiver-spacing",
        "Metres between channels, and channel 1's place.",
        type=_SPACING,
    ),
    option(
        "Input", "--interval", "Sample interval, in place of the headers'.", type=values.DURATION
    ),
    option("Input", "--delay", "First sample's time after the shot.", type=values.TIME),
    option(
        "Input",
        "--byte-order",
        "In place of the one detected.",
        type=values.Coded(BYTE_ORDERS),
    ),
    option(
        "Input",
        "--sample-format",
        "SEG-Y format code, in place of the header's: 1 IBM, 5 IEEE, ...",
        type=values.Coded({str(code): code for code in SAMPLE_FORMATS}),
        metavar="CODE",
    ),
    option(
        "Input",
        "--header words",
        "A header word kept elsewhere, such as iline=221, sx=181:f4 or sx=181:ibm; repeatable.",
        multiple=True,
        type=values.Parsed("KEY=BYTE[:TYPE]", moved_word),
    ),
    option(
        "Input",
        "--select",
        "Take only these traces, such as fldr=101-110,115 or offset=-500:500; repeatable.",
        multiple=True,
        type=values.Parsed("KEY=RANGE", selection),
    ),
)
gather_by = option(
    "Input",
    "--gather-by",
    "Header word that numbers the gathers, such as fldr or cdp.",
    type=values.Parsed("KEY", header_key),
)
component = option(
    "Input",
    "--component",
    "Trace identification code to use where there are several; vertical if not given.",
    type=click.IntRange(1, 17),
    metavar="CODE",
)
guide = file_option(
    "Method", "--guide", "A few rough picks (CSV, sgt or SEG-Y) to search near.", "PICKS"
)

output = option(
    "Output",
    "-o --output",
    "Where to write; - is standard output.",
    type=values.FILE,
    default="-",
    metavar="FILE",
)
trace_output = together(
    output,
    option(
        "Output",
        "--format",
        "Trace format.",
        type=click.Choice(["segy", "su"]),
        show_default="su if named .su, else segy",
    ),
)
report = file_option("Output", "--report", "Save the summary's figures as JSON.")
evidence = together(file_option("Output", "--qc", "Draw the evidence, as PNG, PDF or SVG."), report)

messages = together(
    option("Running", "-q --quiet", "Show warnings and errors only.", is_flag=True),
    option("Running", "-v --verbose", "Show more detail.", is_flag=True),
)
running = together(
    option(
        "Running",
        "--jobs",
        "Workers.",
        type=click.IntRange(1, MOST_JOBS),
        metavar="N",
        show_default="all cores",
    ),
    option("Running", "--scheduler", "Run on this Dask scheduler instead.", metavar="ADDRESS"),
    messages,
)
