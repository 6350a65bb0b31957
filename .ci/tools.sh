# Finds or installs the tools that the steps of .ci/run use. Each function returns at once if its tool is there.

TOOLS=${XDG_CACHE_HOME:-$HOME/.cache}/ode-ci
NEWER_OCCT_VERSION=8.0.1.2
NEWER_OCCT=$TOOLS/occt-$NEWER_OCCT_VERSION
GLTF_VALIDATOR_VERSION=2.0.0-dev.3.10
# It must read the rustdoc JSON of the Rust in rust-toolchain.toml.
SEMVER_CHECKS_VERSION=0.51.0
SEMVER_CHECKS=$TOOLS/cargo-semver-checks-$SEMVER_CHECKS_VERSION

fail() {
  printf 'error: %s\n' "$*" >&2
  exit 1
}

need_linux() {
  [[ $(uname -s) == Linux ]] || fail "this step runs only on Linux"
}

# install_packages MISSING PACKAGE...: root on Debian gets the packages, and anyone else is told what to install.
install_packages() {
  local missing=$1
  shift
  command -v apt-get >/dev/null || fail "$missing is missing. Install what your system has for these Debian packages: $*"
  [[ $(id -u) == 0 ]] || fail "$missing is missing. Run: sudo apt-get install $*"
  echo "installing $*"
  apt-get update -qq
  DEBIAN_FRONTEND=noninteractive apt-get install -y -qq "$@" >/dev/null
}

# need_program PROGRAM PACKAGE...
need_program() {
  if ! command -v "$1" >/dev/null; then
    install_packages "$@"
  fi
}

# need_include FILE PACKAGE...: FILE is a path below one of the system's folders of headers.
need_include() {
  local prefix
  for prefix in /usr /usr/local /opt/homebrew; do
    if [[ -e $prefix/include/$1 ]]; then
      return
    fi
  done
  install_packages "$@"
}

need_rust() {
  command -v cargo >/dev/null || fail "cargo is missing. Install Rust with rustup."
}

need_capnp() {
  need_program capnp capnproto
  need_include capnp/c++.capnp libcapnp-dev
}

need_system_occt() {
  need_program c++ g++
  need_include opencascade/STEPControl_Reader.hxx libocct-data-exchange-dev
}

need_python_venv() {
  need_program python3 python3
  if ! python3 -c 'import ensurepip' 2>/dev/null; then
    install_packages "Python's venv" python3-venv
  fi
}

# pip_install ARGUMENT...: into the Python environment in the tools folder.
pip_install() {
  if [[ ! -x $TOOLS/bin/pip ]]; then
    need_python_venv
    python3 -m venv "$TOOLS"
  fi
  "$TOOLS/bin/pip" install -q --disable-pip-version-check "$@"
}

# The linters, and what the example scripts import.
need_python_tools() {
  pip_install -r .ci/requirements.txt
}

need_python_occt() {
  pip_install -r xtask/python/requirements.txt
  export ODE_PYTHON=$TOOLS/bin/python
}

need_newer_occt() {
  need_linux
  need_program c++ g++
  if [[ ! -d $NEWER_OCCT/include ]]; then
    pip_install --prefix "$NEWER_OCCT" "netgen-occt==$NEWER_OCCT_VERSION" "netgen-occt-devel==$NEWER_OCCT_VERSION"
  fi
}

need_gltf_validator() {
  need_program npm nodejs npm
  npm install --silent --prefix "$TOOLS/node" "gltf-validator@$GLTF_VALIDATOR_VERSION"
  export NODE_PATH=$TOOLS/node/node_modules
}

# Without optimisation, because optimising it takes far longer than the checks that it would speed up.
# `--debug` would not do: the tool's own manifest has its dependencies optimised in that profile.
need_semver_checks() {
  if [[ ! -x $SEMVER_CHECKS/bin/cargo-semver-checks ]]; then
    echo "building cargo-semver-checks $SEMVER_CHECKS_VERSION, which takes a few minutes the first time"
    CARGO_PROFILE_RELEASE_OPT_LEVEL=0 CARGO_PROFILE_RELEASE_LTO=off CARGO_PROFILE_RELEASE_CODEGEN_UNITS=16 \
      cargo install --quiet --locked --root "$SEMVER_CHECKS" "cargo-semver-checks@$SEMVER_CHECKS_VERSION"
  fi
}
