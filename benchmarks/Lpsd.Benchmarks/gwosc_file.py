"""Writes strain as GWOSC stores it, and times h5py's reading of it.

gwosc_file.py write PATH DETECTOR GPS_START SECONDS RATE < raw doubles
gwosc_file.py read PATH...     prints the CPU seconds
"""
import sys
import time

import h5py
import numpy as np

# As in GWOSC's files at 16384 Hz.
CHUNK = 4096
BLOCK = 1 << 21
TESTS = ["DATA", "CBC_CAT1", "CBC_CAT2", "CBC_CAT3",
         "BURST_CAT1", "BURST_CAT2", "BURST_CAT3"]


def write(path, detector, start, seconds, rate):
    with h5py.File(path, "w") as file:
        file["meta/Detector"] = detector
        file["meta/GPSstart"] = start
        file["meta/Duration"] = seconds
        file["quality/simple/DQShortnames"] = np.array(TESTS, dtype="S")
        file["quality/simple/DQmask"] = np.full(seconds, 127, dtype="u4")
        strain = file.create_dataset(
            "strain/Strain", (seconds * rate,), "f8", chunks=(CHUNK,),
            compression="gzip", compression_opts=1, fletcher32=True)
        strain.attrs.update(Xstart=start, Xspacing=1 / rate)
        for first in range(0, len(strain), BLOCK):
            count = min(BLOCK, len(strain) - first)
            block = np.frombuffer(sys.stdin.buffer.read(8 * count))
            strain[first:first + count] = block


def read(paths):
    began = time.process_time()
    block = np.empty(BLOCK)
    for path in paths:
        with h5py.File(path) as file:
            strain = file["strain/Strain"]
            for first in range(0, len(strain), BLOCK):
                count = min(BLOCK, len(strain) - first)
                strain.read_direct(
                    block, np.s_[first:first + count], np.s_[:count])
    print(time.process_time() - began)


if sys.argv[1] == "write":
    write(*sys.argv[2:4], *map(int, sys.argv[4:]))
else:
    read(sys.argv[2:])
