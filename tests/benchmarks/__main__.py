"""`make bench`: every speed target, beside its peer. `make bench ONLY=w1` runs one part."""

import sys

from tests.benchmarks import book, cold, sweeps, w1


def sweep_rows():
    versus, scale = sweeps.against_fsolve(), sweeps.at_scale()
    times = f"{1e6 * versus['sweep']:.1f} µs against {1e6 * versus['fsolve']:.0f} µs"
    yield "100 × 100 sweep, speed-up per point over fsolve", versus["ratio"], "≥", 30, times
    times = f"{1e6 * scale['large']:.1f} µs against {1e6 * scale['small']:.1f} µs"
    yield "1000 × 1000 sweep, time per point over 100 × 100", scale["ratio"], "≤", 1, times
    yield "1000 × 1000 sweep, peak memory in GB", scale["megabytes"] / 1000, "≤", 1, "with its CSV"


PARTS = {
    "cold": cold.rows,
    "w1": w1.rows,
    "sweeps": sweep_rows,
    "book": book.build_rows,
    "shares": book.share_rows,
}

if unknown := set(sys.argv[1:]) - set(PARTS):
    sys.exit(f"Unknown part {unknown.pop()}. Choose from {', '.join(PARTS)}.")
print("| Measure | Result | Target | Met | From |\n|---|---|---|---|---|")
for part in sys.argv[1:] or PARTS:
    for title, value, sign, target, detail in PARTS[part]():
        if value is None:
            print(f"| {title} | not measured | | | {detail} |", flush=True)
            continue
        met = "" if not sign else "yes" if (value <= target) == (sign == "≤") else "**no**"
        print(f"| {title} | {value:.3g} | {sign} {target or ''} | {met} | {detail} |", flush=True)
