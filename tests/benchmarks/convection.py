"""How often the intervals of a convection study hold, on simulated rigs with faults drawn at random.

Usage: python tests/benchmarks/convection.py [CAMPAIGNS]
"""

import sys
import tempfile
from collections import Counter, defaultdict
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).parents[1]))

import heatfit
from solid_rig import FAMILIES, random_rig, scores

for family in sys.argv[2:] or FAMILIES:
    rows, codes = defaultdict(list), Counter()
    for seed in range(int(sys.argv[1]) if sys.argv[1:] else 40):
        with tempfile.TemporaryDirectory() as folder:
            rig, study = random_rig(family, seed, Path(folder))
            result = heatfit.reduce_study(study)
        codes.update(f"left out: {each.code}" for each in result.left_out)
        codes.update({each.code for each in result.warnings})
        for name, own in scores(rig, result.data).items():
            rows[name] += own
    print(f"{family} (simulated); warnings: {dict(codes)}")
    for name, own in rows.items():
        if own:
            errors, widths, held = 100 * np.array(own).T
            print(
                f"  {name}: {len(own)} results, held {held.mean():.0f} %, median error {np.median(abs(errors)):.1f} %, "
                f"mean error {errors.mean():+.1f} %, median half-width {np.median(widths):.1f} %"
            )
