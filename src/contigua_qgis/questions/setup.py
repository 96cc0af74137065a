"""Where contigua is to run."""

from .question import Kind, Question

ENVIRONMENT = Question(
    "ENVIRONMENT",
    Kind.FOLDER,
    "Existing environment",
    "The folder of a venv or conda environment that has contigua. Leave it empty to have a "
    "private one made.",
    flag=None,
)
PYTHON = Question(
    "PYTHON",
    Kind.FILE,
    "Python for a private environment",
    "The program of Python 3.11 or later. By default QGIS's own, or another that is installed.",
    flag=None,
)
