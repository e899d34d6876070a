"""The examples of the manual's page, as one program."""

import os
import re
from pathlib import Path


def program():
    page = Path(os.environ["AMBIT_ROOT"], "docs/client-python.md").read_text(encoding="utf-8")
    return "\n".join(re.findall(r"```python\n(.*?)```", page, re.DOTALL))
