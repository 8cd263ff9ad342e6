"""Run code in a fresh interpreter."""

import os
import select
import signal
import subprocess
import sys
import textwrap
import time

PRELUDE = "import numpy as np, nx_wdnet as wd\n"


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
    with subprocess.Popen([sys.executable, "-P", "-c", code], stdout=subprocess.PIPE) as child:
        try:
            assert child.stdout.readline() == b"started\n"
            time.sleep(1.5)
            child.send_signal(signal.SIGINT)
            assert select.select([child.stdout], [], [], 20)[0], "Ctrl-C was not answered"
            assert child.stdout.readline() == b"interrupted\n"
        finally:
            child.kill()
