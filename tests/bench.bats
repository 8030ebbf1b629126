#!/usr/bin/env bats
# The benchmarks' library. Nothing here depends on a time.
# shellcheck disable=SC2016 # the quoted lines are run as a suite
load common

# suite LINE...: runs a suite of those lines, with its scratch folder here, and adds its exit status to its output.
suite() {
    printf '%s\n' "source '$ROOT/tests/bench/lib.sh'" "$@" >suite.sh
    GM_BUILD=$PWD LONG='' bash suite.sh 2>/dev/null && echo "exit 0" || echo "exit $?"
}

@test "a missed target fails a suite, after its last row" {
    out=$(suite 'a() { row one s m t "1 > 2"; row two s m t "2 > 1"; }' 'parts a')
    has "$out" $'| one | s | m | t | MISSED |\n| two | s | m | t | met |\nexit 1'
    has "$(suite 'a() { row two s m t "2 > 1"; }' 'parts a')" "exit 0"
}

@test "a part that fails stops there and fails the suite, and the others still run" {
    out=$(suite 'a() { measure false; row never s m; }' 'b() { row later s m; }' 'parts a b')
    has "$out" $'|---|\n| a | - | failed with status 1 | runs to its end | MISSED |\n| later | s | m |  |  |\nexit 1'
}

@test "a race gives both sides the same tries, in turn" {
    suite 'side() { echo "$1" | tee -a turns >"$WORK/out"; ELAPSED=1; }' 'race 2 side us -- side them' >/dev/null
    same "$(cat turns bench/out bench/theirs | xargs)" "us them us them us them"
}
