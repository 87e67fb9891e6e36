"""What a survey is, with no file in sight: headers, traces, positions, stations and gathers."""
