"""How often the 95 % intervals hold the truth. Arguments: the number of campaigns, then any routes."""

import sys
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))

from campaigns import ROUTES, summary


def outcome(route, seed):
    return ROUTES[route](seed)


def main():
    count = int(sys.argv[1]) if len(sys.argv) > 1 else 1000
    print(
        "| Route | Result | Held | Held by plain least squares | Half-width in "
        "standard deviations |\n|---|---|---|---|---|"
    )
    with ProcessPoolExecutor() as pool:
        for route in sys.argv[2:] or ROUTES:
            outcomes = list(pool.map(partial(outcome, route), range(count), chunksize=10))
            for name, (held, plain, width) in summary(outcomes).items():
                print(f"| {route} | {name} | {100 * held:.1f} % | {100 * plain:.1f} % | {width:.2f} |", flush=True)
            alarms = Counter(code for _, _, notices in outcomes for code in {getattr(n, "code", n) for n in notices})
            print(f"{route}: campaigns with a false alarm, by code: {dict(alarms)}", file=sys.stderr)


if __name__ == "__main__":
    main()
