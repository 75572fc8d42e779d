import subprocess
import sys

JOB = """
import contextlib, time
from inkread.app.jobs import background
background._INSIST_SECONDS = 0.5
with contextlib.suppress(KeyboardInterrupt):
    background.stop_when_input_ends()
    for _ in range(1000):
        time.sleep(0.01)
try:
    for _ in range(1000):
        time.sleep(0.01)
except KeyboardInterrupt:
    print("stopped")
"""


def test_a_job_stops_even_if_the_first_interrupt_is_swallowed():
    done = subprocess.run([sys.executable, "-c", JOB], input="", capture_output=True, text=True, check=False)
    assert done.stdout == "stopped\n"
