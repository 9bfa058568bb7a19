"""Tell an ordinary Python from one that is frozen or embedded in an application."""

import re
import sys
from pathlib import Path


def can_start_python() -> bool:
    """Inside an application `sys.executable` is the application, and starting it would run all of it again."""
    if getattr(sys, "frozen", False) or not sys.executable:
        return False
    program = Path(sys.executable)
    return bool(re.search(r"python[\d.]*[wt]?(\.exe)?$", program.name, re.IGNORECASE)) and program.is_file()
