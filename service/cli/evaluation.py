"""An evaluation for a person at a terminal."""

import textwrap
from typing import Any

from service.cli.shared import printable
from service.evaluate import reading


def print_evaluation(report: dict[str, Any]) -> None:
    for words, table in (
        (" ".join([reading.headline(report), *report["notes"]]), reading.fold_table(report)),
        (reading.FIDELITY_MEANS, reading.fidelity_table(report)),
        (reading.REDUNDANCY_MEANS, reading.redundancy_table(report)),
    ):
        print(textwrap.fill(words, 100), end="\n\n")
        widths = [max(map(len, column)) for column in zip(*table, strict=True)]
        for name, *cells in table:
            aligned = (cell.rjust(width) for cell, width in zip(cells, widths[1:], strict=True))
            print("", printable(name).ljust(widths[0]), *aligned, sep="  ")
        print()
