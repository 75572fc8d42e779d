"""Tiny networks, recipes and labelled sets for training tests."""

import json

from drawing import line_image
from inkread.engine.chunks import Geometry
from inkread.training.networks.architecture import Architecture, ConvLayer, EncoderLayer

TINY = Architecture(
    (ConvLayer(8, (2, 2)), ConvLayer(16, (2, 2)), ConvLayer(16), ConvLayer(24, (2, 1))),
    32,
    (EncoderLayer(heads=2, expansion=2),),
    geometry=Geometry(32, 128, 16),
)
EVERY_LAYER = Architecture(
    (
        ConvLayer(16, (2, 2), "space_to_depth"),
        ConvLayer(16, op="fused", expansion=3),
        ConvLayer(24, (2, 2), "mobile_char", 5, 3),
        ConvLayer(24, op="mobile_char", kernel=5),
        ConvLayer(32, (2, 1), "mbconv", 5, 3),
        ConvLayer(32, kernel=5),
    ),
    32,
    (
        EncoderLayer(position="relative", glu=True),
        EncoderLayer(position="bias", residual_attention=True, scaled=False),
        EncoderLayer(position="none", residual_attention=True, heads=2),
    ),
)
TINY_TOML = """
[recogniser]
width = 32
convolutions = [{channels = 8, stride = [2, 2]}, {channels = 16, stride = [2, 2]}, {channels = 24, stride = [2, 1]}]
encoder = [{heads = 2, expansion = 2}]
"""


def write_recipe(path, columns=20_000, top="", rest=TINY_TOML, sources='{style = "print", path = "."}', rate=0.01):
    schedule = f"[schedule]\ncolumns = {columns}\nbatch_columns = 1024\nwarmup = 5\nrate = {rate}\n"
    path.write_text(f'materials = ""\nsources = [{sources}]\n{top}\n{schedule}{rest}')
    return path


def events(folder, kind):
    return [e for e in map(json.loads, (folder / "events.jsonl").read_text().splitlines()) if e["event"] == kind]


def write_lines(folder, texts):
    (folder / "images").mkdir(parents=True)
    for i, text in enumerate(texts):
        line_image(text).save(folder / f"images/{i}.png")
    (folder / "labels.tsv").write_text("".join(f"images/{i}.png\t{text}\n" for i, text in enumerate(texts)))
    return folder


def unsettle(network):
    """Gives a new network's norms and biases values that would show if they were dropped."""
    import torch

    torch.manual_seed(0)
    with torch.no_grad():
        for name, tensor in network.state_dict().items():
            if tensor.is_floating_point() and (tensor.ndim == 1 or not name.endswith("weight")):
                tensor += 0.3 * torch.rand_like(tensor)
    return network.eval()
