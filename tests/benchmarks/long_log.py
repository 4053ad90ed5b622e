"""Writes a simulated log of 12 columns with a few overload markers. Usage: python long_log.py FILE ROWS iso|german"""

import sys

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

path, rows, german = sys.argv[1], int(sys.argv[2]), sys.argv[3] == "german"
random, delimiter = np.random.default_rng(0), ",;"[german]
times = pa.array(1_767_225_600 + np.arange(rows), pa.timestamp("s"))
columns = [pc.strftime(times, "%d.%m.%Y %H:%M:%S" if german else "%Y-%m-%d %H:%M:%S")]
texts = pa.array([f"{value / 100:.2f}".replace(".", ".,"[german]) for value in range(12_000)] + ["OVLD"])
for channel in range(11):
    hundredths = (6000 + 3000 * np.sin(np.arange(rows) / 5000 + channel) + random.normal(0, 5, rows)).astype(int)
    hundredths[random.integers(rows)] = len(texts) - 1
    columns.append(texts.take(hundredths))
with open(path, "w", encoding="utf-8") as file:  # noqa: PTH123
    print(delimiter.join(["Time", *(f"T{channel} (°C)" for channel in range(11))]), file=file)
    print("\n".join(pc.binary_join_element_wise(*columns, delimiter).to_pylist()), file=file)
