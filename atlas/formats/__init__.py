"""One module to a file format."""

INPUT_FORMS = (
    "joints",
    "joint-blocks",
    "adjacency",
    "incidence",
    "json",
    "jsonl",
    "csv",
    "pyslvs",
    "pyslvs-expression",
    "pylinkage",
    "graph6",
    "graphml",
    "linkage",
    "ids",
)
