"""Values as they are typed in the shell of this system."""

import re
import shlex
import sys

# Neither the Command Prompt nor PowerShell reads anything into these.
_PLAIN = re.compile(r"-[\w-]*|[\w.:/\\][\w.:/\\=+-]*")


def quoted(word: str) -> str:
    return _for_windows(word) if sys.platform == "win32" else shlex.quote(word)


def _for_windows(word: str) -> str:
    """For the Command Prompt. `subprocess.list2cmdline` would leave & and | bare."""
    if _PLAIN.fullmatch(word):
        return word
    # Backslashes count only before a quote. A doubled quote keeps the shell inside the quotes.
    inside = re.sub(r'(\\+)(?="|\Z)', r"\1\1", word).replace('"', '""')
    # The shell expands %NAME% even in quotes, and takes its escape only outside them.
    return '"' + re.sub(r"(%\w+)%", r'\1"^%"', inside) + '"'
