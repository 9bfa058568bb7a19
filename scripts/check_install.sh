#!/usr/bin/env bash
# Install the committed project outside the checkout, and use it as a newcomer would:
# from the git URL on each supported Python at hand, from a wheel built from the sdist on the newest, and on the oldest
# with every dependency at the minimum that pyproject.toml declares.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
scratch=$(mktemp -d)
trap 'wait; rm -rf "$scratch"' EXIT
cd "$scratch"
unset PYTHONPATH
export PIP_DISABLE_PIP_VERSION_CHECK=1

# One interpreter for each minor version from 3.11, oldest first.
pythons_at_hand() {
  local python
  for python in "${PYTHON:-python3}" python3.{11..20} "$(pyenv root 2>/dev/null)"/versions/*/bin/python3; do
    "$python" -c 'import ensurepip, sys; v = sys.version_info
if v >= (3, 11) and v.releaselevel == "final": print(v.minor, sys.executable)' 2>/dev/null || true
  done | sort --stable --unique --numeric-sort --key 1,1 | cut -d ' ' -f 2-
}

declared_minimums() {
  "$1" -c 'import sys, tomllib
project = tomllib.load(sys.stdin.buffer)["project"]
for requirement in project["dependencies"] + project["optional-dependencies"]["dask"]:
    name, minimum = requirement.split(">=")
    print(f"{name}=={minimum}")' <"$root/pyproject.toml"
}

# Arguments: a Python, then what pip should install.
first_run() {
  "$1" -m venv venv
  venv/bin/pip install --quiet --no-compile "${@:2}"
  venv/bin/evapsim example
  venv/bin/evapsim run case.toml --plot
  test -s results/case.png
  local shipped
  for shipped in $(git -C "$root" ls-tree --name-only HEAD cases/); do
    venv/bin/evapsim example "$(basename "$shipped" .toml)" - | cmp - <(git -C "$root" show "HEAD:$shipped")
  done
  venv/bin/python -c 'import evapsim; assert evapsim.example("water_chiller").heating.stream'
  test -s venv/lib/*/site-packages/evapsim-*.dist-info/licenses/LICENSE
}

whole_tour() {
  first_run "$@"
  venv/bin/evapsim sweep case.toml --vary tape.twist_ratio=3,6 --vary solver.cells=8,10 --workers 2 --csv sweep.csv
  venv/bin/evapsim validate "$root/validation/data/kattan_r134a_htc.csv" --json
  venv/bin/evapsim report results/case.h5
  test -s results/case.html
  venv/bin/python "$root/scripts/check_explorer.py" case.toml
}

# Arguments: a title, then a command. It runs beside the others, in a folder and with a property cache of its own.
checks=()
check() {
  local folder="$scratch/${#checks[@]}"
  checks+=("$1")
  mkdir "$folder"
  (
    cd "$folder"
    export EVAPSIM_CACHE_DIR="$folder/cache"
    "${@:2}"
    touch passed
  ) >"$folder/log" 2>&1 &
}

mapfile -t pythons < <(pythons_at_hand)
oldest=${pythons[0]:?no Python 3.11 or later was found}
newest=${pythons[-1]}
"$newest" -m venv builder
builder/bin/pip install --quiet build
git clone --quiet "$root" source
builder/bin/python -m build --outdir dist source >build.log 2>&1 || { tail -n 30 build.log; exit 1; }
declared_minimums "$newest" >minimums.txt

for python in "${pythons[@]}"; do
  check "the git URL on $("$python" --version)" first_run "$python" "git+file://$root"
done
check "the wheel on $("$newest" --version)" whole_tour "$newest" "$scratch"/dist/*.whl
check "the declared minimums on $("$oldest" --version)" whole_tour "$oldest" "$scratch"/dist/*.whl -r "$scratch/minimums.txt"
wait

status=0
for number in "${!checks[@]}"; do
  if [ -e "$number/passed" ]; then
    echo "Installs and runs: ${checks[number]}"
  else
    tail -n 30 "$number/log"
    echo "FAILED: ${checks[number]}"
    status=1
  fi
done
exit $status
