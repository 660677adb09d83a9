# shellcheck shell=bash
# What .ci/lint and .ci/format share. Sourced from the root of the checkout.

# Sets `folders` and Maven's `projects` list from module names; with no name, to every module.
select_modules() {
  local module
  folders=(.)
  if (($# > 0)); then folders=("$@"); else set -- ecal.*/pom.xml ecal.link/ecal/pom.xml; fi
  projects=
  for module in "$@"; do
    module=${module%/pom.xml}
    if [[ ! -f $module/pom.xml ]]; then
      echo "There is no module named $module. The modules are:" ecal.* >&2
      exit 2
    fi
    projects+=${projects:+,}${module%/}
  done
}

# Runs a tool of .ci/requirements.txt, installing them into a virtual environment on first use.
tool() {
  local venv=target/lint-venv
  if ! cmp -s .ci/requirements.txt "$venv/requirements.txt"; then
    python3 -m venv --clear "$venv" &&
      "$venv/bin/pip" install --quiet --disable-pip-version-check --requirement .ci/requirements.txt &&
      cp .ci/requirements.txt "$venv/requirements.txt" || exit 1
  fi
  "$venv/bin/$1" "${@:2}"
}
