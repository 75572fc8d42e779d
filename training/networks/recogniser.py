"""The line recogniser: convolutions, then an encoder over each chunk's frames, then a classifier."""

import torch
from torch import Tensor, nn

from ...engine.chunks import plan_chunks
from .architecture import Architecture
from .convolutions import build_layer
from .decoders import build_decoder
from .encoders import build_encoder_layer
from .positions import placed


class RecogniserNetwork(nn.Module):
    def __init__(self, architecture: Architecture, classes: int) -> None:
        super().__init__()
        self.architecture = architecture
        channels = [1, *(layer.channels for layer in architecture.convolutions)]
        self.convolutions = nn.Sequential(*map(build_layer, architecture.convolutions, channels))
        self.project = nn.Linear(channels[-1] * architecture.rows, architecture.width)
        self.dropout = nn.Dropout(0)
        self.encoder = nn.ModuleList(build_encoder_layer(layer, architecture.width) for layer in architecture.encoder)
        self.norm = nn.LayerNorm(architecture.width)
        # Beside an attention decoder, CTC only trains: it teaches the encoder sooner, and any student later.
        self.head = nn.Linear(architecture.width, classes)
        self.decoder = build_decoder(architecture.head, architecture.width, classes)

    def set_dropout(self, share: float) -> None:
        for module in self.modules():
            if isinstance(module, nn.Dropout):
                module.p = share

    def encode(self, chunks: Tensor) -> Tensor:
        """(batch, 1, height, columns) to (batch, frames, width)."""
        x = self.project(self.dropout(self.convolutions(chunks).permute(0, 3, 2, 1).flatten(2)))
        x, scores = placed(x) if self.architecture.absolute_positions else x, None
        for layer in self.encoder:
            x, scores = layer(x, scores)
        return self.norm(x)

    def forward(self, chunks: Tensor) -> Tensor:
        """The exported graph: (batch, 1, height, columns) to logits (batch, frames, classes), or to the frames
        themselves for an attention decoder."""
        frames = self.encode(chunks)
        return frames if self.decoder else self.head(frames)

    def encode_lines(self, lines: Tensor) -> Tensor:
        """Like `encode`, for lines of any width: chunked and stitched just as in reading."""
        plan = plan_chunks(lines.shape[3], self.architecture.geometry)
        chunks = torch.cat([lines[..., chunk.columns] for chunk in plan])
        encoded = self.encode(chunks.contiguous(memory_format=torch.channels_last)).split(len(lines))
        return torch.cat([frames[:, chunk.keep] for frames, chunk in zip(encoded, plan, strict=True)], 1)

    def read_lines(self, lines: Tensor) -> Tensor:
        return self.head(self.encode_lines(lines))
