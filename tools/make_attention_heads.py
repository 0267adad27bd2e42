# /// script
# dependencies = ["numpy", "torch", "transformers"]
# ///
"""Record a trained transformer's attention heads on a short text, for `hc.data.attention_heads`.

The course does not depend on PyTorch, so run this apart from it:

    uv run tools/make_attention_heads.py
"""

from pathlib import Path

import numpy as np
import torch
from transformers import AutoModel, AutoTokenizer

MODEL = "sentence-transformers/all-MiniLM-L6-v2"
TEXT = (
    "The old horse stood by the river, and it remembered the way home. "
    "A few notes of a song were enough to bring the whole tune back to the rider."
)
TARGET = Path(__file__).parents[1] / "hopfield_core" / "data" / "attention_heads.npz"


def main() -> None:
    tokenizer = AutoTokenizer.from_pretrained(MODEL)
    model = AutoModel.from_pretrained(MODEL, attn_implementation="eager").eval()
    text = tokenizer(TEXT, return_tensors="pt")
    with torch.no_grad():
        result = model(**text, output_attentions=True, output_hidden_states=True)
        # Each layer's input, through its own projections, split into (heads, tokens, width).
        vectors = {
            part: [
                getattr(layer.attention.self, part)(entering[0])
                .unflatten(1, (model.config.num_attention_heads, -1))
                .transpose(0, 1)
                for layer, entering in zip(model.encoder.layer, result.hidden_states, strict=False)
            ]
            for part in ("query", "key")
        }
    np.savez_compressed(
        TARGET,
        tokens=tokenizer.convert_ids_to_tokens(text["input_ids"][0]),
        queries=torch.stack(vectors["query"]).half().numpy(),
        keys=torch.stack(vectors["key"]).half().numpy(),
        weights=torch.cat(result.attentions).half().numpy(),  # as the model itself reports them
    )


if __name__ == "__main__":
    main()
