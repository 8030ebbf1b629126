# shellcheck shell=bash
# Shared by the tests of gm-convert.

export FILES=$ROOT/tests/data

# edges ARGUMENT...: the graph on one line, as "u v length, u v length".
edges() {
    gm-convert --to edges "$@" | awk -F '\t' '{ printf "%s%s %s %s", (NR > 1 ? ", " : ""), $1, $2, $3 }'
}

# info FILTER ARGUMENT...: a jq filter over --info.
info() {
    gm-convert "${@:2}" | gm-convert --info - | jq -cr "$1"
}

# distance FROM TO ARGUMENT...
distance() {
    gm-convert "${@:3}" | gm-solve -a given - -e "{\"customers\":[\"$1\"],\"sites\":[\"$2\"]}" | jq .cost
}

# total SITE ARGUMENT...: the weighted distance from every customer.
total() {
    gm-convert "${@:2}" | gm-solve -a given - -e "{\"customers\":\"all\",\"sites\":[\"$1\"]}" | jq .cost
}

# refuses PART TEXT ARGUMENT...: TEXT, with its backslash escapes, is refused with a message that holds PART.
refuses() {
    printf '%b' "$2" >input
    fails 2 "$1" gm-convert "${@:3}" input
}

# says PART ARGUMENT...: the conversion succeeds, with a note that holds PART.
says() {
    fails 0 "$1" gm-convert -o said.gmg "${@:2}"
}
