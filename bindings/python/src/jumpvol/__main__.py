"""``python -m jumpvol`` is the command ``bayes``."""

import os
import signal
import subprocess
import sys

from ._process import executable

if __name__ == "__main__":
    command = [str(executable()), *sys.argv[1:]]
    if sys.platform == "win32":
        # Windows cannot replace a process. Ctrl-C reaches both, and is the child's to handle.
        signal.signal(signal.SIGINT, lambda number, frame: None)
        sys.exit(subprocess.call(command))
    os.execv(command[0], command)
