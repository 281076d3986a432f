"""Real embeddings for wide.py: WordNet's glosses through all-MiniLM-L6-v2, as unit rows of 384.

Needs Debian's wordnet-base, and `pip install huggingface_hub onnxruntime 'tokenizers>=1'`.
"""

import argparse
from pathlib import Path

import numpy as np
import onnxruntime
from huggingface_hub import hf_hub_download
from numpy.typing import NDArray
from tokenizers import Tokenizer
from tqdm import tqdm

MODEL = "Xenova/all-MiniLM-L6-v2"
COLUMNS = 384
BATCH = 32  # texts whose activations stay in the cache


def glosses(wordnet: Path) -> list[str]:
    """The distinct definitions, without their examples."""
    files = [wordnet / f"data.{part}" for part in ("noun", "verb", "adj", "adv")]
    lines = [line for file in files for line in file.read_text().splitlines() if " | " in line]
    return sorted({line.partition(" | ")[2].partition('; "')[0].strip() for line in lines})


def embed(texts: list[str], threads: int) -> NDArray[np.float32]:
    """The mean over each text's tokens. A batch holds texts of one length, so none is padded."""
    tokenizer = Tokenizer.from_file(hf_hub_download(MODEL, "tokenizer.json")).compile()
    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads = threads
    model = onnxruntime.InferenceSession(hf_hub_download(MODEL, "onnx/model.onnx"), options)
    tokens = [tokenizer.encode(text, padding=None).ids for text in texts]
    lengths = np.array([len(ids) for ids in tokens])
    groups = [np.flatnonzero(lengths == length) for length in np.unique(lengths)]
    batches = [group[i : i + BATCH] for group in groups for i in range(0, len(group), BATCH)]
    rows = np.empty((len(texts), COLUMNS), np.float32)
    for batch in tqdm(batches, disable=None):
        ids = np.array([tokens[i] for i in batch], np.int64)
        feed = {"input_ids": ids, "attention_mask": np.ones_like(ids), "token_type_ids": 0 * ids}
        rows[batch] = model.run(None, feed)[0].mean(axis=1)
    return rows / np.linalg.norm(rows, axis=1, keepdims=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", type=Path, help="the .npy file to write")
    parser.add_argument("--rows", type=int, default=100_000)
    parser.add_argument("--wordnet", type=Path, default=Path("/usr/share/wordnet"))
    parser.add_argument("--threads", type=int, default=0, help="0 takes every core")
    args = parser.parse_args()
    texts = glosses(args.wordnet)
    drawn = np.random.default_rng(0).choice(len(texts), args.rows, replace=False)
    np.save(args.file, embed([texts[i] for i in drawn], args.threads))
