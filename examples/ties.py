"""With tied distances, SciPy's answer depends on the order of the rows. Ours does not."""

from itertools import permutations

import pandas as pd
from scipy.cluster import hierarchy

import contigua

# The toy graph of Fernández and Gómez (2008): b is as far from a as from c.
points = pd.DataFrame({"x": [0, 2, 4, 7]}, index=list("abcd"))


def two_groups(labels: pd.Series) -> str:
    return " | ".join(
        sorted("".join(sorted(names)) for names in labels.groupby(labels).groups.values())
    )


theirs, ours = set(), set()
for order in permutations(points.index):
    rows = points.loc[list(order)]
    matrix = hierarchy.linkage(rows, "average")
    theirs.add(two_groups(pd.Series(hierarchy.fcluster(matrix, 2, "maxclust"), rows.index)))
    tree = contigua.agglomerate(rows, weights=None, scale=None, linkage="average")
    ours.add(two_groups(tree.cut(2)))

print("SciPy, over all 24 orders:   ", sorted(theirs))
print("contigua, over all 24 orders:", sorted(ours))
print(tree.to_frame()[["size", "lower", "upper", "natural"]])
tree.plot().figure.savefig("multidendrogram.png", dpi=120)
