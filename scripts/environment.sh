# shellcheck shell=bash
# Sourced by the other scripts. Installs QGIS from apt where it is missing, and makes a virtual
# environment on QGIS's own Python in which this checkout is importable as `designflood`.

source "$(dirname "${BASH_SOURCE[0]}")/places.sh"
python=$venv/bin/python
export QT_QPA_PLATFORM=${QT_QPA_PLATFORM:-offscreen}

apt_get() {
  local as_root=()
  [ "$(id -u)" = 0 ] || as_root=(sudo)
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get -qq -y "$@" </dev/null >/dev/null
}

# Installs those of the apt packages given that are missing.
install_system_packages() {
  local package missing=()
  if ! command -v apt-get >/dev/null; then
    echo "These scripts need Debian or Ubuntu. Elsewhere, install the ZIP in QGIS." >&2
    exit 1
  fi
  for package in "$@"; do
    [ "$(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null)" = installed ] ||
      missing+=("$package")
  done
  [ ${#missing[@]} -gt 0 ] || return 0
  echo "Installing ${missing[*]}. This takes a few minutes." >&2
  apt_get update
  apt_get install --no-install-recommends "${missing[@]}"
  [ "$1" = qgis ] || return 0
  # From apt, so that it matches QGIS's NumPy. Some releases lack it.
  apt_get install --no-install-recommends python3-numba ||
    echo "Carrying on without numba." >&2
}

make_environment() {
  [ -e "$venv/.ready" ] && "$python" -c '' 2>/dev/null && return 0
  rm -rf "$venv"
  /usr/bin/python3 -m venv --system-site-packages "$venv"
  mkdir "$venv/src"
  ln -s "$root" "$venv/src/designflood"
  echo "$venv/src" >"$("$python" -c 'import site; print(site.getsitepackages()[0])')/designflood.pth"
  touch "$venv/.ready"
}

# Installs a requirements file once, and again when it changes. QGIS's NumPy is never replaced.
install_python_packages() {
  local stamp
  stamp=$venv/$(basename "$1").installed
  cmp -s "$1" "$stamp" && return 0
  "$python" -c 'import numpy; print("numpy==" + numpy.__version__)' >"$venv/constraints.txt"
  "$python" -m pip install --quiet --disable-pip-version-check -c "$venv/constraints.txt" -r "$1"
  cp "$1" "$stamp"
}

install_system_packages qgis python3-{qgis,scipy,pandas,matplotlib,venv}
mkdir -p "$(dirname "$venv")"
(
  flock 9
  make_environment
) 9>"$venv.lock"
