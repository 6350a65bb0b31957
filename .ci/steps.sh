# The steps of .ci/run. The step `c-library` is the function `step_c_library`, and so on.
#
# A step runs in a subshell, from the root of the repository, and ends at the first command that fails. Bash drops that
# rule inside a function that is called in a condition, or before `&&` or `||`, so call none of them there but
# `has_judge`. It also overlooks a `$(...)` that fails in an argument or after `local`, so assign each by itself.

# In the order of a full run: the name, and what the step checks.
STEPS=(
  "lint          rustfmt and Clippy"
  "lint-bridge   Clippy and rustdoc, with the bridge to OCCT and the Python module"
  "lint-scripts  the format of C and C++, and the format, lints and types of Python"
  "test          the tests of the workspace"
  "c-header      ode.h keeps every released declaration"
  "generated     generated sources and fixtures are fresh, and the layers hold"
  "wine          the tests that touch files, as Windows programs under Wine"
  "readers       the stock Cap'n Proto tool, and a reader that knows only the docs, read archives"
  "roundtrip     OCCT finds each model unchanged after a round trip (needs the judge)"
  "validity      the check of shapes agrees with OCCT's BRepCheck (needs the judge)"
  "meshes        meshes are closed, OCCT accepts them, and glTF is valid (needs the judge)"
  "step          STEP files are read as OCCT and its XCAF reader read them (needs the judge)"
  "export        OCCT, its XCAF reader and ODE read the STEP files that ODE writes (needs the judge)"
  "freecad       FreeCAD shows the same shapes in its documents as ODE does"
  "ifc-usd       IfcOpenShell and USD's own library accept IFC and USD, and find the right volumes"
  "c-library     programs in C, C++ and Python use the installed C library"
  "newcomer      the last commit installs and works outside the checkout"
  "bridge        the bridge works with each of two versions of OCCT, also from C"
  "python        the Python package builds, and works alone, with CadQuery and with build123d"
  "semver        the crates keep their released API"
)

ODE=$PWD/target/debug/ode
XTASK=$PWD/target/debug/xtask
WITH_BRIDGE=(--locked --workspace --features ode-cli/occt,ode-capi/occt)

# build TARGET_OPTION...: selecting the workspace and an example gives the dependencies the features that they have in
# `cargo test`, so that all steps share one build of them.
build() {
  need_rust
  cargo build --locked --workspace --example audit "$@"
}

step_lint() {
  need_rust
  cargo fmt --all --check
  cargo clippy --locked --workspace --all-targets -- -D warnings
  cd fuzz
  cargo fmt --check
  cargo clippy --locked --target-dir ../target -- -D warnings
}

step_lint_bridge() {
  need_rust
  need_system_occt
  need_program python3 python3
  cargo clippy "${WITH_BRIDGE[@]}" --features ode-python/module --all-targets -- -D warnings
  RUSTDOCFLAGS="-D warnings" cargo doc "${WITH_BRIDGE[@]}" --no-deps
}

step_lint_scripts() {
  need_python_tools
  "$TOOLS/bin/clang-format" --dry-run --Werror crates/occt/cpp/{bridge,passage,settings,support}.h \
    {crates/occt,xtask}/cpp/*.cpp crates/capi/{include/*.hpp,tests/*.{c,cpp,hpp}}
  local sources=(python/odecad xtask/python crates/*/examples/*.py)
  "$TOOLS/bin/ruff" check "${sources[@]}" python/tests
  "$TOOLS/bin/ruff" format --check "${sources[@]}" python/tests
  "$TOOLS/bin/mypy" "${sources[@]}"
}

step_test() {
  need_rust
  # The tests of `ode git` pass without it, and say that they were skipped.
  need_program git git
  cargo test --locked --workspace
}

step_c_header() {
  need_program python3 python3
  need_program cc gcc
  python3 -B xtask/python/released_header.py
}

step_semver() {
  need_rust
  need_program python3 python3
  # A shallow clone fails here, before anything is installed.
  python3 -B xtask/python/released.py
  need_system_occt
  need_semver_checks
  python3 -B xtask/python/released_crates.py "$SEMVER_CHECKS/bin/cargo-semver-checks"
}

step_generated() {
  need_capnp
  need_python_occt
  build --bin xtask
  local task
  for task in codegen fixtures layers; do
    "$XTASK" "$task" --check
  done
}

step_wine() {
  need_linux
  need_program x86_64-w64-mingw32-gcc gcc-mingw-w64-x86-64-win32
  need_program wine wine wine64
  build --bin xtask
  if rustup target add x86_64-pc-windows-gnu 2>/dev/null; then
    "$XTASK" windows
  else
    if [[ ! -x /usr/bin/cargo || ! -d /usr/lib/rustlib/src/rust/library ]]; then
      install_packages "Rust's standard library for Windows" rustc-web cargo-web rust-web-src
    fi
    "$XTASK" windows --debian
  fi
}

step_readers() {
  need_capnp
  need_python_tools
  capnp decode --packed schema/surfaces.capnp SurfaceFile <fixtures/golden/flange.ode/surfaces.capnp |
    grep -c 'majorRadius = '

  build --bin ode
  local samples models=(fixtures/frozen/1.0/{{records,zoo,assembly,null}.ode,large-columns.odez})
  if has_judge "reading OCCT's sample models"; then
    samples=$("$JUDGE" corpus samples)
    models+=("$samples")
  fi
  "$TOOLS/bin/python" -B xtask/python/against_reader.py "$ODE" "${models[@]}"
}

step_roundtrip() {
  has_judge "the whole step" || return 0
  need_python_occt
  build --bin ode
  local variant groups=(kinds samples imported)
  for variant in --back=brep --back=bbrep --flags=--dedup=off --flags=--encoding=json --flags=--compress; do
    "$JUDGE" roundtrip "$ODE" "${groups[@]}" "$variant"
  done
  "$JUDGE" roundtrip "$ODE" "${groups[@]}" --flags=--dedup=tolerant --allow-close
  "$ODE_PYTHON" -B xtask/python/against_judge.py "$JUDGE" "$ODE"
}

step_validity() {
  has_judge "the whole step" || return 0
  need_python_occt
  build --bin ode
  local documents samples
  documents=$("$JUDGE" corpus fcstd)
  samples=$("$JUDGE" corpus samples)
  "$ODE_PYTHON" -B xtask/python/against_brepcheck.py "$ODE" "$documents" "$samples"
}

step_meshes() {
  has_judge "the whole step" || return 0
  need_python_occt
  need_gltf_validator
  build --bin ode
  local samples imported
  samples=$("$JUDGE" corpus samples)
  imported=$("$JUDGE" corpus imported)
  target/debug/examples/audit "$samples"/* "$imported"/* | awk '!/^ok / { print; failed = 1 } END { exit failed }'
  "$ODE_PYTHON" -B xtask/python/against_viewers.py "$ODE" "$samples" "$imported"
}

step_step() {
  has_judge "the whole step" || return 0
  need_python_occt
  build --bin ode
  local files
  files=$("$JUDGE" corpus step)
  # OCCT misreads five of the 238 files that it judges, as docs/step.md shows. A sixth difference fails.
  "$JUDGE" import "$ODE" step --share 0.978
  "$ODE_PYTHON" -B xtask/python/against_step.py "$ODE" "$files"
}

step_export() {
  has_judge "the whole step" || return 0
  need_python_occt
  build --bin ode
  local samples imported files
  samples=$("$JUDGE" corpus samples)
  imported=$("$JUDGE" corpus imported)
  files=$("$JUDGE" corpus step)
  # Five of the 289 models differ, as docs/step-writing.md explains. A sixth difference fails.
  "$JUDGE" export "$ODE" samples imported step --share 0.98
  "$ODE_PYTHON" -B xtask/python/against_export.py "$ODE" "$samples" "$imported" fixtures/step "$files" --largest 330000
}

step_freecad() {
  need_linux
  need_program python3 python3
  need_program freecadcmd --no-install-recommends freecad-python3
  build --example parts
  local corpus documents=(fixtures/freecad)
  if has_judge "comparing real documents"; then
    corpus=$("$JUDGE" corpus fcstd)
    documents+=("$corpus")
  fi
  python3 -B xtask/python/against_freecad.py target/debug/examples/parts freecadcmd "${documents[@]}"
}

step_ifc_usd() {
  pip_install -r xtask/python/requirements-scenes.txt
  build --bin ode
  local samples imported models=(fixtures/occt fixtures/step)
  if has_judge "writing OCCT's sample models as IFC and USD"; then
    samples=$("$JUDGE" corpus samples)
    imported=$("$JUDGE" corpus imported)
    # IFC's rules are slow to check, so only a few samples are taken. Two of them store coarse meshes.
    models+=("$imported" "$samples"/{CrankArm.brep,EngineBlock.rle,Pump_TopCover.brep,bottle.brep,shell1.brep})
  fi
  "$TOOLS/bin/python" -B xtask/python/against_ifc.py "$ODE" "${models[@]}"
  "$TOOLS/bin/python" -B xtask/python/against_usd.py "$ODE" "${models[@]}"
}

step_c_library() {
  need_system_occt
  need_newer_occt
  need_program cmake cmake
  need_program make make
  need_program pkg-config pkg-config
  need_program valgrind valgrind
  need_python_tools
  build --lib --bin xtask
  "$XTASK" install-c target/c-prefix --from target/debug
  local kinds comparison=()
  if has_judge "comparing the shapes that pass through OCCT's DE_Wrapper"; then
    kinds=$("$JUDGE" corpus kinds)
    comparison=("$JUDGE" "$kinds"/*.v3.brep)
  fi
  .ci/c-library "$PWD/target/c-prefix" "$NEWER_OCCT" "$TOOLS/bin/python" "${comparison[@]}"
}

step_python() {
  need_rust
  need_python_venv
  if [[ $wheel_is_built != yes ]]; then
    .ci/python-package build "$TOOLS"
  fi
  if has_judge "passing OCCT's sample models through Python, and comparing their grids"; then
    ODE_SAMPLES=$("$JUDGE" corpus samples)
    export ODE_SAMPLES
  fi
  .ci/python-package test "$TOOLS"
}

step_newcomer() {
  build --bin xtask
  "$XTASK" newcomer
}

step_bridge() {
  need_rust
  need_system_occt
  need_newer_occt
  local prefix exchange=
  if has_judge "comparing STEP and IGES files with what XCAF reads"; then
    need_python_occt
    exchange=$("$JUDGE" corpus exchange)
  fi
  # No prefix stands for the system's OCCT.
  for prefix in "" "$NEWER_OCCT"; do
    export ODE_OCCT_PREFIX=$prefix LD_LIBRARY_PATH=${prefix:+$prefix/lib}
    cargo test "${WITH_BRIDGE[@]}" --test bridge --test command
    if [[ -z $prefix ]]; then
      cargo test "${WITH_BRIDGE[@]}" --doc occt
    fi
    if [[ -x $JUDGE ]]; then
      "$ODE_PYTHON" -B xtask/python/against_xcaf.py "$ODE" "$exchange"
    fi
  done

  # The C library with the bridge, which is still set to the newer OCCT. The example is there as in `build`.
  cargo build "${WITH_BRIDGE[@]}" --lib --example audit
  local work=target/c-bridge
  rm -rf "$work"
  mkdir -p "$work/files"
  cc -std=c99 crates/capi/tests/abi.c -Icrates/capi/include target/debug/libode_c.so -Wl,-rpath-link,"$NEWER_OCCT/lib" \
    -lm -o "$work/abi"
  cp target/debug/libode_c.so "$work/libode_c.so.1"
  LD_LIBRARY_PATH=$work:$NEWER_OCCT/lib "$work/abi" "$work/files"

  local toolkits=("$NEWER_OCCT"/lib/libTK{ernel,XSBase,XCAF,DESTEP,DEIGES}.so*)
  grep -q __cxx11 "${toolkits[0]}" || toolkits+=(-D_GLIBCXX_USE_CXX11_ABI=0)
  c++ -std=c++17 crates/capi/tests/host.cpp -Icrates/capi/include -isystem "$NEWER_OCCT/include/opencascade" \
    target/debug/libode_c.so "${toolkits[@]}" -Wl,-rpath-link,"$NEWER_OCCT/lib" -o "$work/host"
  LD_LIBRARY_PATH=$work:$NEWER_OCCT/lib "$work/host" "$work/files"
}
