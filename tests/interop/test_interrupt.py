"""The command under a real signal."""

import os
import signal
import subprocess
import time

import kinetic_hpc as kh
import numpy as np
import pytest


@pytest.mark.parametrize("sent, output", [(signal.SIGINT, "next.npy"), (signal.SIGTERM, "next.csv")])
def test_a_close_that_is_stopped_while_it_writes_leaves_nothing(tmp_path, sent, output):
    moments = kh.maxwellian_moments(kh.Grid.uniform(64, (-6, 6)), 1, (0.3, 0.2, 0.1), 1)
    np.save(tmp_path / "moments.npy", np.tile(moments, (100_000, 1)))
    tool = [os.environ["KINETIC_DOTNET"], os.environ["KINETIC_TOOL"]]
    process = subprocess.Popen(
        [*tool, "close", "moments.npy", "--grid", "64", "--extent", "-6:6", "--threads", "1", "--next", output],
        cwd=tmp_path,
        stdout=subprocess.DEVNULL,
        # A shell's background job ignores SIGINT, and its children would inherit that.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    try:
        while len(os.listdir(tmp_path)) == 1 and process.poll() is None:
            time.sleep(0.01)
        process.send_signal(sent)
        assert process.wait(timeout=60) == 130
    finally:
        process.kill()
    assert os.listdir(tmp_path) == ["moments.npy"]
