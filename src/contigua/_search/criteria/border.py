"""The number of cut links, the usual measure of compact districts (Validi and Buchanan 2022)."""

from contigua._search.criteria import Criterion
from contigua._search.terms.borders import Borders

CRITERION = Criterion(
    lambda units: Borders(units.links),
    needs="links",
    aim="Make the regions compact, by separating as few neighbours as possible.",
    quantity="cut links",
    shown_as="cut_links",
    of_outlines=True,
    provable=True,
)
