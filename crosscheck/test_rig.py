"""A pymodbus client closes the loop around `biofmu serve`. It follows the plant's time, not the clock."""

import csv
import re
import signal
import subprocess
import time

import pytest
from pymodbus.client import ModbusTcpClient

from harness.product import ROOT

FLOAT, COUNT = ModbusTcpClient.DATATYPE.FLOAT32, ModbusTcpClient.DATATYPE.UINT32
WRITTEN, SAFE = 1, 2
SAFE_RATE = 0.015625


def polls(awaited):
    """Paces a loop, and fails the test if the loop does not end by itself."""
    deadline = time.monotonic() + 120
    for _ in range(12_000):
        if time.monotonic() > deadline:
            break
        yield
        time.sleep(0.01)
    pytest.fail(f"gave up waiting for {awaited}")


class Plc(ModbusTcpClient):
    """Knows only what the rig printed: the port, the word order and the register map."""

    def __init__(self, printed):
        super().__init__("127.0.0.1", port=int(re.search(r"on 127\.0\.0\.1:(\d+)", printed)[1]), timeout=30, retries=0)
        self.order = "little" if "low word first" in printed else "big"
        self.fields = re.findall(r"^input +(\d+) +(\w+) +(\S+)", printed, re.MULTILINE)
        self.rate_address = int(re.search(r"^holding +(\d+) +float32 +D ", printed, re.MULTILINE)[1])

    def measure(self):
        words = self.read_input_registers(0, count=2 * len(self.fields)).registers
        return {
            name: self.convert_from_registers(words[int(at) :][:2], FLOAT if kind == "float32" else COUNT, self.order)
            for at, kind, name in self.fields
        }

    def rate(self):
        words = self.read_holding_registers(self.rate_address, count=2).registers
        return self.convert_from_registers(words, FLOAT, self.order)

    def set_rate(self, value):
        return self.write_registers(self.rate_address, self.convert_to_registers(value, FLOAT, self.order))

    def regulate(self, set_point):
        """Linearizing control, dS/dt = 0.3/h (set point - S), until S has stayed within 0.01 g/L for ten hours."""
        settled = None
        for _ in polls(f"S = {set_point}"):
            now = self.measure()
            uptake = growth(now["S"]) * now["X"] / 0.7
            demand = (uptake + 0.3 * (set_point - now["S"])) / (10 - now["S"])
            assert not self.set_rate(min(max(demand, 0.0), 0.15)).isError()
            if settled is None or now["rig.status"] != WRITTEN or abs(now["S"] - set_point) > 0.01:
                settled = now["rig.time"]
            if now["rig.time"] - settled >= 10 * 3600:
                return now


def growth(substrate):
    """Monod's law with the hydrogen paper's constants, in 1/h."""
    return 0.4 * substrate / (10 + substrate)


def rows(file):
    text = file.read_text()
    assert text.endswith("\n")
    return list(csv.DictReader(text.splitlines()))


@pytest.fixture
def serve(tmp_path):
    """Starts the hydrogen reactor on a free port of the loopback interface; gives the process and what it printed."""
    processes = []

    def start(*options):
        console = tmp_path / "console.txt"
        with console.open("w") as out:
            command = [ROOT / "biofmu", "serve", "HydrogenReactor", "--port", "0", "--out", tmp_path, *options]
            # A test run that was started in the background would pass on an ignored SIGINT.
            processes.append(
                subprocess.Popen(
                    command, stdout=out, stderr=out, preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)
                )
            )
        for _ in polls("the rig to listen"):
            printed = console.read_text()
            assert processes[-1].poll() is None, printed
            if "Ctrl-C stops" in printed:
                return processes[-1], printed

    yield start
    for process in processes:
        process.kill()
        process.wait()


def test_a_client_regulates_drops_out_and_comes_back(serve, tmp_path):
    options = f"--speed 36000 --step 0.25h --set X_start=5 --wait --silence 1s --safe D={SAFE_RATE}"
    rig, printed = serve(*options.split())
    with Plc(printed) as plc:
        held = plc.regulate(3)

    with Plc(printed) as display:
        # Reading is no sign of life. Under the safe feed the substrate runs down.
        for _ in polls("the fallback"):
            now = display.measure()
            if now["rig.status"] == SAFE and now["S"] < 1:
                break
        assert display.rate() == SAFE_RATE

    with Plc(printed) as plc:
        back = plc.regulate(2)

    rig.send_signal(signal.SIGTERM)
    assert rig.wait(60) == 0
    log = rows(tmp_path / "serve.csv")
    assert [float(row["time [s]"]) for row in log] == [900 * step for step in range(len(log))]
    for seen, set_point in (held, 3), (back, 2):
        assert float(log[seen["rig.steps"]]["S [g/L]"]) == pytest.approx(seen["S"], rel=1e-7)
        assert seen["S"] == pytest.approx(set_point, abs=0.01)
    assert {float(row["D [1/h]"]) for row in log if int(row["rig.status"]) == SAFE} == {SAFE_RATE}
    events = " ".join(row["event"] for row in rows(tmp_path / "serve-events.csv"))
    assert re.search("control .*fallback .*control .*stopped$", events)


def test_bad_writes_are_refused_and_ctrl_c_stops_with_a_client_connected(serve, tmp_path):
    rig, printed = serve("--low-word-first", "--range", "D=0:0.5", "--silence", "off")
    with Plc(printed) as plc:
        assert not plc.set_rate(0.125).isError()
        for value in float("nan"), float("inf"), -0.1, 0.6:
            assert plc.set_rate(value).exception_code == 3
        assert plc.write_register(plc.rate_address, 1).exception_code == 2
        assert plc.rate() == 0.125
        assert plc.measure()["rig.refused"] == 5
        rig.send_signal(signal.SIGINT)
        assert rig.wait(60) == 0
    assert rows(tmp_path / "serve.csv")[-1]["D [1/h]"] == "0.125"
    assert rows(tmp_path / "serve-events.csv")[-1]["event"] == "stopped"
