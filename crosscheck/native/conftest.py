import pytest

from harness.native import Workshop


@pytest.fixture(scope="session")
def workshop(unpacked, tmp_path_factory):
    return Workshop(unpacked, tmp_path_factory.mktemp("workshop"))
