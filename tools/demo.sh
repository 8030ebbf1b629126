#!/bin/sh
# Usage: tools/demo.sh FOLDER
# Solves a generated example there, showing each command before its result.
set -eu
mkdir -p "$1"
cd "$1"

show() {
    printf '\n# %s\n$ %s\n' "$1" "$2"
    sh -c "$2"
}

show "A town of 20,000 crossings." \
    "gm-gen geometric 20000 > town.gmg"
show "The best site for 8 customers in one neighbourhood, proven." \
    "gm-gen queries town.gmg -n 1 -m 8 --near 1000 | gm-exact town.gmg | gm-show town.gmg"
show "The best 3 sites for 100 weighted customers." \
    "gm-gen queries town.gmg -n 1 -m 100 --near 2000 --weights 1:9 | gm-exact -p 3 town.gmg | tee three.json | gm-show town.gmg"
show "The same as a map, in $1/map.svg." \
    "gm-show --to svg town.gmg three.json > map.svg"
show "An approximation beside the proof, on 500 queries." \
    "gm-gen queries town.gmg -n 500 -m 32 --near 500 | gm-solve -a sa town.gmg | gm-exact town.gmg | gm-ratio"
