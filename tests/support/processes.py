"""Run code in a fresh interpreter."""

import os
import signal
import subprocess
import sys
import textwrap
import time
from concurrent.futures import ThreadPoolExecutor, wait

PRELUDE = "import numpy as np, nx_wdnet as wd\n"
SECONDS_BEFORE_CTRL_C = 1.5
SECONDS_TO_ANSWER = 20

# Windows sends Ctrl-C only to all processes of a console. Each then raises SIGINT on a new thread
# that does not hold the GIL, and this timer does the same for one process.
WINDOWS_CTRL_C = f"""
import ctypes, signal
timer = ctypes.c_void_p()
raise_signal = getattr(ctypes.CDLL("ucrtbase"), "raise")
milliseconds = {round(1000 * SECONDS_BEFORE_CTRL_C)}
assert ctypes.windll.kernel32.CreateTimerQueueTimer(
    ctypes.byref(timer), None, raise_signal, ctypes.c_void_p(signal.SIGINT), milliseconds, 0, 0
)
"""


def run_python(code, *, cwd=None, env=None, safe_path=True):
    command = [sys.executable, *["-P"] * safe_path, "-c", textwrap.dedent(code)]
    env = {**os.environ, **(env or {})}
    return subprocess.run(command, capture_output=True, text=True, cwd=cwd, env=env, timeout=600)


def output_of(code, **options):
    result = run_python(code, **options)
    assert result.returncode == 0, result.stdout[-3000:] + result.stderr[-3000:]
    return result.stdout.strip()


def assert_interruptible(setup, call, *, then_idle=False):
    """Send Ctrl-C into a call that would run for minutes; ``then_idle``: no thread may work on."""
    code = (
        PRELUDE
        + textwrap.dedent(setup)
        + (WINDOWS_CTRL_C if sys.platform == "win32" else "")
        + textwrap.dedent(f"""
        import signal, time
        signal.signal(signal.SIGINT, signal.default_int_handler)
        print("started", flush=True)
        try:
            {call}
        except KeyboardInterrupt:
            before = -1
            while {then_idle} and time.process_time() > before + 0.02:
                before = time.process_time()
                time.sleep(0.5)
            print("interrupted", flush=True)
    """)
    )
    command = [sys.executable, "-P", "-c", code]
    with (
        subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as child,
        ThreadPoolExecutor(max_workers=1) as reader,
    ):
        try:
            assert child.stdout.readline() == "started\n"
            time.sleep(SECONDS_BEFORE_CTRL_C)
            if sys.platform != "win32":
                child.send_signal(signal.SIGINT)
            answer = reader.submit(child.stdout.readline)
            assert wait([answer], timeout=SECONDS_TO_ANSWER).done, "Ctrl-C was not answered"
            assert answer.result() == "interrupted\n"
        finally:
            child.kill()
