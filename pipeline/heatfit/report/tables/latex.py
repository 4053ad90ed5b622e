"""A table as LaTeX, for pdflatex with the packages booktabs and longtable."""

import re
import unicodedata

from heatfit.report.tables.table import Cell, DataTable, Field, cell_text

_SPECIAL = {letter: "\\" + letter for letter in "&%$#_{}"} | {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "[": "{[}",  # at the start of a row, [ and * would be taken as options of the line break before it
    "]": "{]}",
    "*": "{*}",
    "–": "--",
    "—": "---",
    "…": r"\ldots{}",
    "ṁ": r"$\dot m$",
    "°": r"$^\circ$",
    "µ": r"$\mu$",
}
_SYMBOLS = {
    "±": r"\pm",
    "∝": r"\propto",
    "√": r"\surd",
    "ϑ": r"\vartheta",
    "−": "-",
    "·": r"\cdot",
    "×": r"\times",
    "≤": r"\le",
    "≥": r"\ge",
    "∞": r"\infty",
    "→": r"\to",
    "≈": r"\approx",
    "′": "'",
    "″": "''",
}
_GREEK = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu "
    "xi pi rho sigma tau upsilon phi chi psi omega"
)
_SYMBOLS |= {letter: "\\" + name for letter, name in zip("αβγδεζηθικλμνξπρστυφχψω", _GREEK.split(), strict=True)}
_SYMBOLS |= {letter.upper(): "\\" + _SYMBOLS[letter][1:].title() for letter in "γδθλξπσφψω"}
_SYMBOLS |= {letter: "^{" + unicodedata.normalize("NFKC", letter).replace("−", "-") + "}" for letter in "⁰¹²³⁴⁵⁶⁷⁸⁹⁻ⁿᵐ"}
_SYMBOLS |= {letter: "_" + unicodedata.normalize("NFKC", letter) for letter in "₀₁₂₃₄₅₆₇₈₉"}
_ESCAPES = str.maketrans(_SPECIAL | {letter: f"${code}$" for letter, code in _SYMBOLS.items()})
_WIDE = 40  # letters, beyond which a column of text wraps


def _escaped(text: str) -> str:
    return "".join(letter if letter.isprintable() else " " for letter in text).translate(_ESCAPES)


def _cell(cell: Cell, field: Field) -> str:
    text = _escaped(cell_text(cell, field))
    return text if isinstance(cell, str) or cell is None else re.sub(r"^-(?=\d)", "$-$", text)


def _alignment(cells: list[Cell]) -> str:
    texts = [cell for cell in cells if isinstance(cell, str)]
    if not texts:
        return "r"
    return "l" if max(map(len, texts)) < _WIDE else r"p{0.3\linewidth}"


def latex_text(table: DataTable, stem: str, simulated: bool) -> str:
    columns = "".join(_alignment([row[index] for row in table.rows]) for index in range(len(table.fields)))
    caption = _escaped(f"{table.caption} Simulated data." if simulated else table.caption)
    label = re.sub(r"[^A-Za-z0-9-]", "-", stem)
    heading = (
        r"\toprule "
        + " & ".join(_escaped(Field(field.shown_name, field.unit).heading) for field in table.fields)
        + r" \\ \midrule"
    )
    rows = [" & ".join(map(_cell, row, table.fields)) + r" \\" for row in table.rows]
    lines = [
        r"% Needs \usepackage{booktabs,longtable}",
        rf"\begin{{longtable}}{{{columns}}}",
        rf"\caption{{{caption}}}\label{{tab:{label}}} \\",
        heading + r" \endfirsthead",
        heading + r" \endhead",
        *rows,
        r"\bottomrule",
        r"\end{longtable}",
    ]
    return "\n".join(lines) + "\n"
