"""Random gathers that look like field records, to train and to test the picker.

Every pair of numbers here is a range to draw from. Each is wider than field records are likely to
need, since the network knows only what it has been shown. Times are in dominant periods.
"""
