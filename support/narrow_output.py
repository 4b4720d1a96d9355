"""Print through a pipe whose encoding has no Greek, such as cp1252 on Windows."""

import codecs
import io
import sys
import unicodedata

SPELL_OUT = "creditnet-spell-out"  # as the `errors` of `str.encode`, or of a stream
SIGNS = {"−": "-", "–": "-", "×": "x", "≤": "<=", "≥": ">=", "≈": "~", "→": "->", "…": "..."}
SIGNS |= {"√": "sqrt ", "∞": "infinity", "─": "-"}
SIGNS |= {"λ": "lambda", "Λ": "Lambda"}  # Unicode's own spelling is "lamda"


def spell_out_what_cannot_be_printed() -> None:
    """From now on, print ψ as psi where the output cannot take it. For programs, not libraries."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors=SPELL_OUT)


def _spelt_out(character: str) -> str:
    if character in SIGNS:
        return SIGNS[character]
    plain = unicodedata.normalize("NFKC", character)  # such as l for ℓ, φ for ϕ and 2 for ₂
    match unicodedata.name(plain[0], "").split():
        case ["GREEK", "SMALL", "LETTER", name]:
            return name.lower()
        case ["GREEK", "CAPITAL", "LETTER", name]:
            return name.capitalize()
    return plain if plain.isascii() else character.encode("ascii", "backslashreplace").decode()


def _replace(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    return "".join(map(_spelt_out, error.object[error.start : error.end])), error.end


codecs.register_error(SPELL_OUT, _replace)
