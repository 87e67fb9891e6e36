"""Formats that are recognised and not read, each with a way to convert it."""

import re

_UNPACK = "unpack it first"
_BY_OBSPY = "ObsPy can read it and write SEG-Y"
_EXPORT = "export it as SEG-Y, or a table as CSV"
_SEGD = "SEG-D", "convert it with Seismic Unix's segdread, or have the recorder write SEG-Y"
# A pattern at the start of the file: the format's name, and the cure.
_FORMATS = {
    rb"\x1f\x8b": ("a gzip archive", _UNPACK),
    rb"PK\x03\x04.{26}(\[Content|_rels|xl/|docProps|mimetype)": ("a spreadsheet", "save it as CSV"),
    rb"\xd0\xcf\x11\xe0": ("a spreadsheet", "save it as CSV"),
    rb"PK\x03\x04": ("a zip archive", _UNPACK),
    rb"BZh\d1AY": ("a bzip2 archive", _UNPACK),
    rb"\xfd7zXZ": ("an xz archive", _UNPACK),
    rb"\x28\xb5\x2f\xfd": ("a zstd archive", _UNPACK),
    rb"7z\xbc\xaf|Rar!": ("a 7z or RAR archive", _UNPACK),
    rb".{257}ustar": ("a tar archive", _UNPACK),
    rb".{4}SD\d\.\d": _SEGD,
    rb"..[\x80\x90][\x15\x22\x24\x36\x38\x42\x44\x48\x58\x80]": _SEGD,  # its format code, in BCD
    rb".{4}SY\d\.\d": ("SEG-Y behind a tape label", "cut that off with `tail -c +129`"),
    rb"[\d \x00]{6}[DRQM][ \x00][A-Z\d ]{12}|MS\x03": ("miniSEED", _BY_OBSPY),
    rb"WID2 |BEGIN GSE": ("GSE2", _BY_OBSPY),
    rb".{304}(\x06\0\0\0|\0\0\0\x06).{132}[\w -]{8}": ("SAC", _BY_OBSPY),
    rb".{4}V1\.00RECORD": ("DLIS", "dlisio can read it; write the logs as LAS"),
    rb"\x89HDF": ("HDF5", _EXPORT),
    rb"CDF[\x01\x02\x05]": ("netCDF", _EXPORT),
    rb"MATLAB \d": ("a MATLAB file", _EXPORT),
    rb"TDSm": ("TDMS", _EXPORT),
    rb"VBS\0": ("ZGY", _EXPORT),
}


def foreign(head: bytes) -> str | None:
    """What a file that starts so is, and what to do about it."""
    for pattern, (name, cure) in _FORMATS.items():
        if re.match(pattern, head, re.DOTALL):
            return f"{name}; {cure}"
    return None
