"""Which areas are neighbours."""

from .question import Kind, Question

NEIGHBOURS = Question(
    "NEIGHBOURS",
    Kind.CHOICE,
    "Neighbours",
    "Which areas count as next to each other. The last three rules go by their centres, and also "
    "suit points and lines. Points get Delaunay neighbours unless you choose otherwise.",
    flag="--weights",
    choices={
        "queen": "Share a border or a corner (queen)",
        "rook": "Share a border (rook)",
        "delaunay": "Joined in a mesh of triangles (Delaunay)",
        "knn": "The nearest few",
        "distance": "All within a distance",
    },
)
NEAREST = Question(
    "NEAREST",
    Kind.WHOLE,
    "Number of nearest neighbours",
    "Used only if the neighbours are the nearest few.",
    flag=None,
    default=6,
    least=1,
)
DISTANCE = Question(
    "DISTANCE",
    Kind.NUMBER,
    "Distance for neighbours",
    "Used only if the neighbours are all within a distance: in metres, or in map units if the "
    "layer has no CRS.",
    flag=None,
    least=0,
)
NEIGHBOURS_FILE = Question(
    "NEIGHBOURS_FILE",
    Kind.FILE,
    "File of neighbours",
    "Take the neighbours from this file instead, such as a .gal file from GeoDa. Choose the key "
    "field that it refers to.",
    flag=None,
)
SNAP = Question(
    "SNAP",
    Kind.NUMBER,
    "Close gaps up to",
    "Areas this near count as touching: in metres, or in map units if the layer has no CRS.",
    default=0.0,
    least=0,
)
LINK_ISLANDS = Question(
    "LINK_ISLANDS",
    Kind.SWITCH,
    "Link islands",
    "Join the separate pieces of the map by their shortest crossings, so that a region can span "
    "them.",
    default=False,
)
DROP_ISLANDS = Question(
    "DROP_ISLANDS",
    Kind.SWITCH,
    "Leave out islands",
    "Areas with no neighbour get the region -1.",
    default=False,
)
ADD_LINKS = Question(
    "ADD_LINKS",
    Kind.TEXT,
    "Links to add",
    "Pairs of keys to treat as neighbours, such as the ends of a ferry: 12,40; 12,41",
    flag="--add-link",
)
REMOVE_LINKS = Question(
    "REMOVE_LINKS",
    Kind.TEXT,
    "Links to remove",
    "Pairs of keys not to treat as neighbours, such as across a ridge: 7,8; 7,9",
    flag="--remove-link",
)
