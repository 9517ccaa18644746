import pytest

from harness import Runner


@pytest.fixture
def run(tmp_path):
    return Runner(tmp_path)


def pytest_configure(config):
    config.addinivalue_line("markers", "full: too long for the quick tests; CTest's label verification")
