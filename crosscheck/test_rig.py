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
FEED_START = 19.0270879
VAT = """
import biofmu.model.Component;

public class Vat {
    public static Component create() {
        var m = Component.builder("Vat", "Echoes its inputs.").experiment("1 s", "0.1 s");
        m.sampled("0.1 s");
        m.output("twice", "1/h", "").is(m.input("D", "1/h", "").range(-1, 1).chosen(0).times(2));
        for (int i = 0; i < 10; i++) {
            m.update(m.memory("open" + i, "", "").bool().chosen(0), m.input("valve" + i, "", "").bool().chosen(0));
        }
        return m.build();
    }
}
"""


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

    def __init__(self, printed, rate="D"):
        super().__init__("127.0.0.1", port=int(re.search(r"on 127\.0\.0\.1:(\d+)", printed)[1]), timeout=30, retries=0)
        self.order = "little" if "low word first" in printed else "big"
        self.fields = re.findall(r"^input +(\d+) +(\w+32) +(\S+)", printed, re.MULTILINE)
        self.rate_address = int(re.search(rf"^holding +(\d+) +float32 +{rate} ", printed, re.MULTILINE)[1])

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
    """Starts a plant on a free port of the loopback interface; gives the process and what it printed."""
    processes = []

    def start(*options, plant="HydrogenReactor"):
        console = tmp_path / "console.txt"
        with console.open("w") as out:
            command = [ROOT / "biofmu", "serve", plant, "--port", "0", "--out", tmp_path, *options]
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


def test_a_client_sees_the_draws_of_a_fed_batch(serve, tmp_path):
    rig, printed = serve("--speed", "360000", "--wait", "--silence", "off", plant="models/fedbatch/FedBatch.java")
    with Plc(printed, rate="Ffeed") as plc:
        assert not plc.set_rate(0.125).isError()
        for _ in polls("two draws"):
            if plc.measure()["rig.time"] > 40 * 3600:
                break
        now = plc.measure()
    rig.send_signal(signal.SIGINT)
    assert rig.wait(60) == 0
    events = [row for row in rows(tmp_path / "serve-events.csv") if row["event"] == "model"]
    assert [row["detail"] for row in events[:3]] == ["feed starts", "draw", "draw"]
    # The feed starts when SciPy has it in test_fedbatch_study.py, and then fills the tank's free litre in 8 h.
    start, *draws = (float(row["time [s]"]) / 3600 for row in events[:3])
    assert [start, *draws] == pytest.approx([FEED_START, FEED_START + 8, FEED_START + 16], rel=1e-6)
    assert now["V"] == pytest.approx(1 + (now["rig.time"] / 3600 - start) % 8 / 8, rel=1e-4)
    assert now["harvest"] > 0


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
            assert plc.set_rate(value).exception_code == 4
        assert plc.write_register(plc.rate_address, 1).exception_code == 2
        assert plc.rate() == 0.125
        assert plc.measure()["rig.refused"] == 5
        rig.send_signal(signal.SIGINT)
        assert rig.wait(60) == 0
    assert rows(tmp_path / "serve.csv")[-1]["D [1/h]"] == "0.125"
    assert rows(tmp_path / "serve-events.csv")[-1]["event"] == "stopped"


def test_a_plc_without_floats_uses_scaled_holding_registers_and_bits(serve, tmp_path):
    (tmp_path / "Vat.java").write_text(VAT)
    rig, printed = serve("--scale", "twice=20000", "--silence", "off", plant=tmp_path / "Vat.java")
    mirror = int(re.search(r"at its address plus (\d+)", printed)[1])
    rate, scale = map(int, re.search(r"^holding +(\d+) +int16 +D .* D x (\d+)$", printed, re.MULTILINE).groups())
    twice = mirror + int(re.search(r"^input +(\d+) +int16 +twice ", printed, re.MULTILINE)[1])
    assert (mirror, scale) == (1000, 10_000)
    with Plc(printed) as plc:
        valves = [True, False, False, True, True, False, False, False, False, True]
        assert not plc.write_coils(0, list(valves)).isError()
        assert not plc.write_coil(1, True).isError()
        valves[1] = True
        assert plc.read_coils(0, count=10).bits[:10] == valves
        for _ in polls("the valves to open"):
            if plc.read_discrete_inputs(1, count=9).bits[:9] == valves[1:]:
                break

        # The second register is rig.saturated.
        for count, expected in (2**16 - 2500, [2**16 - 10_000, 0]), (9000, [32_767, 1]):
            assert not plc.write_register(rate, count).isError()
            for _ in polls(f"the registers {expected}"):
                if plc.read_holding_registers(twice, count=2).registers == expected:
                    break
        assert plc.write_register(rate, 10_001).exception_code == 4
        assert plc.write_register(twice, 0).exception_code == 2
        assert plc.rate() == pytest.approx(0.9)
    rig.send_signal(signal.SIGTERM)
    assert rig.wait(60) == 0
    told = [row["detail"] for row in rows(tmp_path / "serve-events.csv") if row["event"] == "saturated"]
    assert len(told) == 1
    assert told[0].startswith("twice x 20000 does not fit")
