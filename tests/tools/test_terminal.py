"""Long work shows its phase on a terminal, and nothing in a pipe."""

import os
import pty
import select
import subprocess

from support import BINARY, ROOT, Case

ENDLESS = [BINARY, "simulate", ROOT / "models" / "plants.yaml", "--slots", "1e12"]


class Progress(Case):
    def test_only_a_terminal_sees_progress(self):
        screen, terminal = pty.openpty()
        self.addCleanup(os.close, screen)
        self.addCleanup(os.close, terminal)
        with (
            subprocess.Popen(ENDLESS, stderr=subprocess.PIPE) as piped,
            subprocess.Popen(ENDLESS, stderr=terminal) as shown,
        ):
            seen = b""
            while b"2 s: simulating" not in seen and select.select([screen], [], [], 30)[0] and len(seen) < 2000:
                seen += os.read(screen, 1000)
            shown.kill()
            piped.kill()
            self.assertIn(b"s: simulating", seen)
            self.assertEqual(piped.stderr.read(), b"")
