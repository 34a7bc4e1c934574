# Shared by the scripts: finding or installing what they need, and building. All talk goes to standard error.
# shellcheck shell=bash disable=SC2034 # the variables serve the scripts that source this

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
cores=$(getconf _NPROCESSORS_ONLN)

say() {
    echo "${0##*/}: $*" >&2
}

# Exit status 1 and 2 are the command's own, so a script that cannot get that far ends with 3.
give_up() {
    say "$@"
    exit 3
}

has_command() {
    command -v "$1" >/dev/null
}

# Whether this machine has what the Debian package $1 provides, from whatever source.
has_package() {
    case $1 in
    gcc) has_command "${CC:-cc}" ;;
    g++) has_command "${CXX:-c++}" ;;
    libc6-dev) "${CC:-cc}" -E - <<<'#include <stdio.h>' ;;
    liblapacke-dev) pkg-config --exists lapacke ;;
    libopenblas-dev) pkg-config --exists openblas ;;
    libyaml-dev) pkg-config --exists yaml-0.1 ;;
    libjansson-dev) pkg-config --exists jansson ;;
    libgsl-dev) pkg-config --exists gsl ;;
    check) pkg-config --exists check ;;
    gnuplot-nox) has_command gnuplot ;;
    dpkg-dev) has_command dpkg-shlibdeps ;;
    groff-base) has_command groff ;;
    libclang-rt-dev) test -d "$(clang -print-runtime-dir)" ;;
    locales) test -e /usr/share/i18n/locales/tr_TR ;;
    python3-venv) python3 -c 'import ensurepip, venv' ;;
    python3-dev) python3 -c 'import sysconfig; open(sysconfig.get_path("include") + "/Python.h")' ;;
    *) has_command "$1" ;;
    esac >/dev/null 2>&1
}

list_missing() {
    local package
    for package; do
        has_package "$package" || printf ' %s' "$package"
    done
}

# Installs those of the Debian packages $@ that are missing, or names them where it cannot.
require() {
    local missing apt=(env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=120)
    missing=$(list_missing "$@")
    [[ $missing ]] || return 0
    has_command apt-get || give_up "please install these packages (by their Debian names):$missing"
    if [[ $(id -u) != 0 ]]; then
        has_command sudo || give_up "please run as root: apt-get install$missing"
        apt=(sudo "${apt[@]}")
    fi
    say "installing$missing"
    "${apt[@]}" update </dev/null >&2 || say "could not update the package lists; trying the old ones"
    # shellcheck disable=SC2086 # one word a package
    "${apt[@]}" install -y --no-install-recommends $missing </dev/null >&2 || give_up "could not install$missing"
    missing=$(list_missing "$@")
    [[ ! $missing ]] || give_up "installed, but still not found:$missing"
}

require_build_tools() {
    require gcc libc6-dev make cmake pkg-config liblapacke-dev libopenblas-dev libyaml-dev libjansson-dev "$@"
}

# Runs a command, and shows what it printed only if it fails.
quietly() {
    local output
    output=$("$@" 2>&1 </dev/null) && return
    echo "$output" >&2
    give_up "failed: $*"
}
