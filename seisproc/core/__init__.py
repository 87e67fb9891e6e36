"""The numeric core: arrays in seconds, metres and hertz go in, and arrays come out."""
