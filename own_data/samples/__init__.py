"""Small made-up tables to try each command on."""

from pathlib import Path

from ...support.errors import unknown

FOLDER = Path(__file__).parent


def sample_path(name: str) -> Path:
    """The file of a made-up sample, such as "exposures", "banks", "firms" or "loans"."""
    samples = {path.stem: path for path in sorted(FOLDER.glob("*.csv"))}
    if name not in samples:
        raise unknown("sample", name, samples)
    return samples[name]
