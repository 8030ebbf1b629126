#!/usr/bin/env bats
load common

@test "the examples in the README and the programs' pages give what they show" {
    for page in "$ROOT"/README.md "$ROOT"/man/*.1; do
        count=$("$ROOT/tests/examples.sh" "$page")
        ((count > 0))
    done
}

@test "the examples in the other pages give what they show" {
    command -v parallel >/dev/null || skip "the tutorial needs GNU parallel"
    for page in "$ROOT"/man/*.[57]; do "$ROOT/tests/examples.sh" "$page"; done
}

@test "the README lists every man page" {
    for page in "$ROOT"/man/*.[157]; do has "$(cat "$ROOT/README.md")" "(man/${page##*/})"; done
}

@test "the demo ends with a table of ratios" {
    has "$("$ROOT/tools/demo.sh" . | tail -n 5)" "exact"
    [[ -s map.svg ]]
}
