# shellcheck shell=bash
# Sourced by the other scripts: where the checkout and its virtual environment are.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd -P)
# Outside the checkout, because the link to the checkout would otherwise make a loop.
venv=${XDG_CACHE_HOME:-$HOME/.cache}/designflood/$(printf %s "$root" | cksum | cut -d' ' -f1)
# Or every Python that a test starts would compile the whole plugin anew.
unset PYTHONDONTWRITEBYTECODE
