"""Loads batches through HTTP, and reports figures."""

import time


def load(site, contents, expected="added", **options):
    """Records a second, from the first POST to the last log."""
    started = time.perf_counter()
    ids = [site.deposit(content, 0, **options).id for content in contents]
    logs = [site.final_log(submission, **options) for submission in ids]
    seconds = time.perf_counter() - started
    assert {code for log in logs for code in log.codes} <= set(expected.split())
    return sum(log.counts[0] for log in logs) / seconds


def report(what, value, unit, floor=None, target=None):
    """Print a figure, beside its floor if it has one. Gives the ratio."""
    line = f"{what}: {value:,.{0 if value >= 100 else 1}f} {unit}"
    if floor:
        line += f"; floor {floor:,.{0 if floor >= 100 else 1}f}; ratio {value / floor:.2f}"
    print(f"\n{line}" + (f" (target {target})" if target else ""), end="", flush=True)
    return value / floor if floor else None
