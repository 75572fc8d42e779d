import os

import inkread.engine  # noqa: F401  # turns off telemetry before any test imports ONNX Runtime
import pytest
from hypothesis import HealthCheck, settings

os.environ["QT_QPA_PLATFORM"] = "offscreen"
if os.name == "nt":  # where Qt has no fonts without a screen
    os.environ.setdefault("QT_QPA_FONTDIR", os.path.expandvars(r"%WINDIR%\Fonts"))
settings.register_profile(
    "quick", derandomize=True, deadline=None, max_examples=60, suppress_health_check=list(HealthCheck)
)
settings.load_profile("quick")


@pytest.fixture(autouse=True)
def private_home(tmp_path_factory, monkeypatch):
    monkeypatch.setenv("INKREAD_HOME", str(tmp_path_factory.getbasetemp() / "home"))


@pytest.fixture(scope="session")
def reader():
    from inkread.engine import Reader

    return Reader()


@pytest.fixture
def read(reader, tmp_path):
    """Saves a Pillow image and reads its one page."""

    def read(image, name="page.png", line=False, **options):
        image.save(tmp_path / name, **options)
        (page,) = reader.read(tmp_path / name, line=line).pages
        return page

    return read
