"""The part of compare.py that times each reader at two sizes."""

from pathlib import Path

from measure import WORK, Run, coopnet, economy, header, once, row

# A file's start, each node, its middle, each edge and its end. {0} is a node, {1} another, and {2} their count.
GRAPHS = {
    "graphml": ("<graphml><graph>", "<node id='{0}'/>", "", "<edge source='{0}' target='{1}'/>", "</graph></graphml>"),
    "gexf": (
        "<gexf><graph><nodes>",
        "<node id='{0}'/>",
        "</nodes><edges>",
        "<edge source='{0}' target='{1}'/>",
        "</edges></graph></gexf>",
    ),
    "gml": ("graph [", "node [ id {0} ]", "", "edge [ source {0} target {1} ]", "]"),
    "json": (
        '{{"nodes": [',
        '{{"id": {0}}},',
        '{{"id": 0}}], "edges": [',
        '{{"source": {0}, "target": {1}}},',
        '{{"source": 0, "target": 1}}]}}',
    ),
    "net": ("*Vertices {2}", '{0} "n{0}"', "*Arcs", "{0} {1}", ""),
    "mtx": ("%%MatrixMarket matrix coordinate pattern general", "", "{2} {2} {2}", "{0} {1}", ""),
    "min": ("p min {2} {2}", "", "", "a {0} {1} 0 5 1", ""),
    "txt": ("", "", "", "{0} {1}", ""),
}


def graph_file(suffix: str, size: int) -> Path:
    path = WORK / f"graph.{suffix}"
    with path.open("w") as file:
        for text, count in zip(GRAPHS[suffix], (1, size, 1, size, 1), strict=True):
            file.writelines(text.format(i + 1, (i * 7 + 1) % size + 1, size) + "\n" for i in range(count) if text)
    return path


def workbook(tables: Path) -> Path:
    import pandas as pd

    path = tables.with_suffix(".xlsx")
    if not path.exists():
        with pd.ExcelWriter(path) as book:
            for role in ("entities", "links"):
                pd.read_csv(tables / f"{role}.csv").to_excel(book, sheet_name=role, index=False)
    return path


def read(form: str, size: int) -> Run:
    path = economy("single", "chain", size)
    if form.startswith("import"):
        return coopnet("import", graph_file(form.split()[1], size))
    if form in ("yaml", "json"):
        path = once(("export", path, "--to", form), WORK / f"model.{form}").output
    return coopnet("check", workbook(path) if form == "xlsx" else path, "--time-limit", "0")


def reading() -> None:
    header("format", "reading s at 20,000", "MB", "reading s at 200,000", "MB", "time growth")
    for form in ["csv", "xlsx", "json", "yaml", *(f"import {suffix}" for suffix in GRAPHS)]:
        small, large = read(form, 20_000), read(form, 200_000)
        cells = [cell for run in (small, large) for cell in (f"{run.reading:.2g}", run.cells()[1])]
        row(form, *cells, f"{large.reading / small.reading:.0f}x")
