"""Makes models: data, networks, the training loop and export."""

from .. import engine  # noqa: F401  # first, as it turns off ONNX Runtime's telemetry
