"""Fuzzes every reader with atheris, for 10 minutes unless a libFuzzer flag says otherwise.

    python -m tests.fuzz [--only=TARGET,...] [-max_total_time=60 ...] [SAVED_INPUT]

An input's first byte picks the reader. One that breaks a reader is saved in the temporary folder
and named in the output; pass that file to run it again. Keep it as a test.
"""

import os
import shutil
import sys
import tempfile
from pathlib import Path

import atheris
import django

DEFAULT_FLAGS = ("-max_total_time=600", "-max_len=16384", "-timeout=20", "-print_final_stats=1")


def load_targets(scratch):
    """Import the readers with coverage instrumentation. The seeds' modules need Django."""
    os.environ["DJANGO_SETTINGS_MODULE"] = "ra.settings"
    os.environ["RA_DATA_DIR"] = str(scratch / "data")
    with atheris.instrument_imports(include=["schemas"], enable_loader_override=False):
        django.setup()
        from tests.fuzz import targets
    return targets


def main(arguments):
    scratch = Path(tempfile.mkdtemp(prefix="doi-ra-fuzz-"))
    targets = load_targets(scratch)
    shutil.rmtree(scratch / "data", ignore_errors=True)
    names = list(targets.TARGETS)
    chosen = names
    if arguments and arguments[0].startswith("--only="):
        chosen = arguments.pop(0).removeprefix("--only=").split(",")
    if not set(chosen) <= set(names):
        sys.exit(f"The targets are: {', '.join(names)}")

    def run(data):
        if data and data[0] < len(names) and names[data[0]] in chosen:
            targets.check(targets.TARGETS[names[data[0]]], data[1:])

    if all(argument.startswith("-") for argument in arguments):
        corpus = scratch / "corpus"
        corpus.mkdir()
        for name in chosen:
            for number, seed in enumerate(targets.TARGETS[name].seeds):
                (corpus / f"{name}-{number}").write_bytes(bytes([names.index(name)]) + seed)
        arguments.append(str(corpus))
    atheris.Setup([sys.argv[0], *DEFAULT_FLAGS, f"-artifact_prefix={scratch}/", *arguments], run)
    atheris.Fuzz()


if __name__ == "__main__":
    main(sys.argv[1:])
