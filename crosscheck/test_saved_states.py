"""Saving and restoring an FMU, and the promise that a saved state opens in later releases."""

import json
import struct
import sys
import zlib
from base64 import b64decode

import pytest

from harness.product import NAMES, ROOT, run
from harness.resume import drive

pytestmark = pytest.mark.fmi(2, 3)

RELEASED = json.loads((ROOT / "crosscheck" / "released" / "states-format-1.json").read_text())


@pytest.mark.fmi(2)
@pytest.mark.parametrize("name", NAMES)
def test_a_state_resumes_bit_for_bit_in_another_process(instantiate, unpacked, tmp_path, name):
    instance = instantiate(name).start(50.0, tolerance=1e-7)
    drive(instance, 1, 8300 if name == "HurstMonitor" else 300)
    file = tmp_path / "saved.state"
    file.write_bytes(instance.save())
    run(sys.executable, "-m", "harness.resume", unpacked(name), file, repr(instance.time), cwd=ROOT / "crosscheck")
    drive(instance, 2, 400)
    assert file.read_bytes() == instance.save()


@pytest.mark.parametrize("name", RELEASED)
def test_released_states_still_open(instantiate, name):
    instance = instantiate(name)
    instance.restore(zlib.decompress(b64decode(RELEASED[name]["state"])), RELEASED[name]["time"])
    instance.step()
    outputs = RELEASED[name]["outputs"]
    assert {output: instance.get(output) for output in outputs} == pytest.approx(outputs, rel=1e-6, abs=1e-12)


def test_a_snapshot_rolls_back_parameters_and_errors_any_number_of_times(instantiate):
    instance = instantiate("CadmiumReactor").start()
    instance.step(count=500)
    state, time, results = instance.fmu.getFMUstate(), instance.time, []
    for _ in range(3):
        instance.step(count=50)
        results.append(instance.read_outputs())
        instance.set(kd=0.5, D=0.2)
        with instance.refuses("kd must be"):
            instance.set(kd=-1)
        instance.fmu.setFMUstate(state)
        instance.time = time
    instance.fmu.freeFMUstate(state)
    assert results[0] == results[1] == results[2]


def with_word(saved, index, word):
    """The state with one word replaced, under a fresh checksum."""
    body = saved[: 8 * index] + word + saved[8 * index + 8 : -8]
    checksum = 0xCBF29CE484222325
    for byte in body:
        checksum = (checksum ^ byte) * 0x100000001B3 % 2**64
    return body + struct.pack("<Q", checksum)


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda saved: b"", "is not a BioFMU state"),
        (lambda saved: saved[:-8], "is cut short"),
        (lambda saved: saved[:150] + bytes([saved[150] ^ 1]) + saved[151:], "wrong checksum"),
        (lambda saved: with_word(saved, 1, struct.pack("<Q", 3)), "a format that this release does not know"),
        (lambda saved: with_word(saved, 6, struct.pack("<Q", 3)), "impossible phase"),
        (lambda saved: with_word(saved, 14, struct.pack("<d", -1)), "impossible parameter"),
        (lambda saved: with_word(saved, 17, struct.pack("<d", float("nan"))), "not finite"),
    ],
)
def test_a_damaged_state_is_refused(instantiate, damage, message):
    instance = instantiate("HydrogenReactor").start()
    damaged = damage(instance.save())
    with instance.refuses(message):
        instance.restore(damaged, 0)


def test_a_state_of_another_model_or_interface_is_refused(instantiate):
    saved = instantiate("WheyLuenbergerObserver").start().save()
    other, exchange = instantiate("WheySlidingModeObserver"), instantiate("WheyLuenbergerObserver", model_exchange=True)
    with other.refuses("belongs to another model"):
        other.restore(saved, 0)
    with exchange.refuses("the other interface"):
        exchange.restore(saved, 0)
