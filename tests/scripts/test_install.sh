#!/usr/bin/env bash
# What scripts/run installs, on a mock machine: its path holds only stand-ins, which log how they are called.
set -euo pipefail
source_root=$(cd "$(dirname "$0")/../.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

mock() {
    printf '#!/bin/sh\n%s\n' "$2" >"bin/$1"
    chmod +x "bin/$1"
}

# A machine with everything but gnuplot, and a user with the id $1.
new_machine() {
    rm -rf bin tree
    mkdir bin tree
    : >log
    cp -r "$source_root/scripts" tree
    for tool in bash cat chmod cp dirname env getconf grep mkdir; do
        ln -s "$(command -v $tool)" bin
    done
    for tool in cc make pkg-config; do
        mock $tool :
    done
    mock id "echo $1"
    mock sudo 'echo sudo >>log; exec "$@"'
    mock apt-get 'echo "apt-get $*" >>log; echo chatter; cat; case $* in *gnuplot*) cp bin/cc bin/gnuplot ;; esac'
    mock command-itself 'echo "ran $* on $(cat)"; exit 2'
    mock cmake 'echo chatter; cp bin/command-itself tree/build/knotwave'
}

run() {
    status=0
    echo input | env -u CC PATH="$scratch/bin" tree/scripts/run "$@" >out 2>err || status=$?
}

fail() {
    echo "line ${BASH_LINENO[0]} failed"
    tail out err log
    exit 1
}

new_machine 0
run solve -
[[ $status == 2 && $(<out) == "ran solve - on input" && ! -s log ]] || fail

run solve - --plot 'a b.svg'
[[ $(<out) == "ran solve - --plot a b.svg on input" && $(<err) == *"installing gnuplot-nox"* ]] || fail
[[ $(<log) == *update*install*gnuplot-nox && $(<log) != *sudo* ]] || fail

new_machine 1000
run --plot=a.svg
[[ $status == 2 && $(<log) == sudo*gnuplot-nox ]] || fail

new_machine 1000
rm bin/sudo
run --plot=a.svg
[[ $status == 3 && $(<err) == *"as root: apt-get install gnuplot-nox" && ! -s log ]] || fail

new_machine 0
rm bin/apt-get bin/make
mock pkg-config '[ "$2" != jansson ]'
run --version
[[ $status == 3 && $(<err) == *": make libjansson-dev" && ! -s out ]] || fail

new_machine 0
mock cmake 'echo "no space left"; exit 1'
run --version
[[ $status == 3 && $(<err) == *"no space left"* && ! -s out ]] || fail
