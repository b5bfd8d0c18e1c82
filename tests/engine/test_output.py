import os
import subprocess
import sys

from tests.driving import ROOT


def test_a_reader_that_leaves_early_gets_no_traceback():
    reading, writing = os.pipe()
    os.close(reading)
    program = "import sys; from components.calc import main; sys.exit(main())"
    command = [sys.executable, "-c", program, "targets", "engine/examples/05-dairy.json"]
    done = subprocess.run(command, cwd=ROOT, stdout=writing, stderr=subprocess.PIPE, text=True)
    os.close(writing)
    assert (done.returncode, done.stderr) == (1, "")
