"""Tables for a LaTeX manuscript."""

import re

from litreview.report.exhibits import Table

_ESCAPES = {
    **{sign: f"\\{sign}" for sign in "&%$#_{}"},
    **{sign: f"{{{sign}}}" for sign in "[]*"},  # after a line break these would be its options
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
}
_WRAPPED_FROM = 25
"""Characters from which a column's text is wrapped."""


def to_latex(name: str, table: Table) -> str:
    """A table of the text's width. It needs the packages booktabs and tabularx."""
    columns = "".join(
        "r" if numeric else "X" if any(len(row[i]) >= _WRAPPED_FROM for row in table.rows) else "l"
        for i, numeric in enumerate(table.numeric)
    )
    begin = r"\begin{tabularx}{\linewidth}" if "X" in columns else r"\begin{tabular}"
    head, *body = (" & ".join(map(escape, row)) + r" \\" for row in (table.headers, *table.rows))
    lines = [
        r"% Needs \usepackage{booktabs,tabularx}",
        r"\begin{table}",
        r"\centering\small",
        rf"\caption{{{escape(table.full_caption)}}}",
        rf"\label{{tab:{name}}}",
        f"{begin}{{{columns}}}",
        *(r"\toprule", head, r"\midrule", *body, r"\bottomrule"),
        r"\end{tabularx}" if "X" in columns else r"\end{tabular}",
        r"\end{table}",
    ]
    return "\n".join(lines) + "\n"


def escape(text: str) -> str:
    return "".join(_ESCAPES.get(sign, sign) for sign in re.sub(r"\s+", " ", text))
