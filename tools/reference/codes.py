"""The page of warnings, from the package's table of codes."""

from itertools import groupby

from heatfit.notice_codes import Code, codes
from reference import escaped, joined, table

INTRODUCTION = """# Warnings and errors

Every message ends with a code, which stays the same from release to release. A warning leaves the result standing. An
error leaves out a run, a series or the whole study, and makes the exit status 1.

The terminal and the report first show what may make a result wrong. Then come the codes marked "assumed" below, and
last the notes on how the input was read. A repeated message is shown once with its places, while results.json lists
them all."""


def row(name: str, code: Code) -> list[str]:
    rank = "" if code.rank == "serious" else f" ({code.rank})"
    link = f" [More](../{code.see})" if code.see else ""
    return [f"`{name}`{rank}", escaped(code.cause) + link, escaped(code.remedy)]


def page() -> str:
    blocks = [INTRODUCTION]
    for topic, entries in groupby(codes().items(), key=lambda entry: entry[1].topic):
        blocks += [f"## {topic}", table(["Code", "Cause", "What to do"], (row(*entry) for entry in entries))]
    return joined(blocks)
