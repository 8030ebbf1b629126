#!/usr/bin/env bats
# What goes wrong around a program: it ends with a clear message and the right code, and writes no partial line.
load common

setup_file() {
    export GRAPH=$BATS_FILE_TMPDIR/map.gmg QUERIES=$BATS_FILE_TMPDIR/queries
    gm-gen grid 200 200 >"$GRAPH"
    gm-gen queries "$GRAPH" -n 2000 -m 5 --near 50 >"$QUERIES"
}

# await COMMAND...: until it succeeds.
await() {
    for _ in $(seq 600); do
        if "$@"; then return; fi
        sleep 0.05
    done
    return 1
}

# Linux counts a process's CPU time in the 14th field, in hundredths of a second.
has_worked() {
    (($(cut -d' ' -f14 "/proc/$1/stat") >= 20))
}

@test "a full disk" {
    gm-exact "$GRAPH" -e '1 2' >answer
    echo 1 >customers
    for command in "gm-solve $GRAPH $QUERIES" "gm-gen tree 9" "gm-convert --to edges $GRAPH" "gm-ratio answer" \
        "gm-show $GRAPH answer" "gm-query $GRAPH customers" "gm-exact --help"; do
        fails 2 'standard output: cannot write: No space left on device' bash -c "$command >/dev/full"
    done
}

@test "a disk that fills in mid-line leaves whole lines only" {
    fails 2 'cannot write: File too large' bash -c "ulimit -f 8; gm-solve '$GRAPH' '$QUERIES' >answers"
    same "$(tail -c 2 answers)" "}"
    same "$(jq .id answers)" "$(seq "$(wc -l <answers)")"
}

@test "-o leaves the old file and nothing else when writing fails" {
    mkdir out
    echo old >out/map.gmg
    fails 2 'out/map.gmg: cannot write' bash -c "ulimit -f 8; gm-convert -o out/map.gmg '$GRAPH'"
    same "$(ls out) $(cat out/map.gmg)" "map.gmg old"
}

@test "a closed pipe ends a tool quietly, also where SIGPIPE is ignored" {
    for prelude in : "trap '' PIPE"; do
        run -0 --separate-stderr bash -c "$prelude; gm-solve '$GRAPH' '$QUERIES' | head -n 1"
        # shellcheck disable=SC2154 # run sets it
        empty "$stderr"
        same "$(jq .id <<<"$output")" 1
    done
}

@test "memory running out under ulimit -v" {
    fails 2 'out of memory' bash -c "ulimit -v 100000; gm-gen grid 3000 3000 >big.gmg"
}

# fail_allocations FIRST STEPS COMMAND...: fails one allocation in each run, from the FIRST to beyond the last. The next
# is one part in STEPS later. A high FAULT_STEPS in the environment tries more of them.
fail_allocations() {
    local nth=$1 steps=${FAULT_STEPS:-$2} failures=0 expected code
    shift 2
    [[ -e fail.so ]] || cc -shared -fPIC -o fail.so "$ROOT/tests/faults/fail_allocation.c"
    expected=$("$@" 2>log | sed 's/"seconds":[0-9.]*//g' | cksum)
    for (( ; ; nth += 1 + nth / steps)); do
        code=0 && FAIL_ALLOCATION=$nth LD_PRELOAD=$PWD/fail.so "$@" >out 2>err || code=$?
        if ((code == 0)); then
            same "$(sed 's/"seconds":[0-9.]*//g' out | cksum): $* at $nth" "$expected: $* at $nth"
        else
            same "$code: $* at $nth" "2: $* at $nth"
            grep -qiE 'out of memory|allocate memory' err || same "$(cat err)" "out of memory"
            ((++failures))
        fi
        [[ -e allocation-failed ]] || break
        rm allocation-failed
    done
    ((failures > 3)) || same "$failures failures of $*" "more than 3"
}

@test "any allocation may fail: the result is the right one, or a clear error" {
    fixtures=$ROOT/tests/data/version-1
    stop_tracing
    while read -ra command; do
        fail_allocations 1 12 "${command[@]}"
    done <<END
gm-solve -j2 $fixtures/network.gmg $fixtures/network.jsonl
gm-exact -j1 $fixtures/directed.gmg $fixtures/directed.jsonl
gm-exact -j1 -a lp -p 2 --all $fixtures/network.gmg
gm-exact -j1 $fixtures/../release-0.2/models.gmg $fixtures/../release-0.2/models.jsonl
gm-solve -j1 --all -p 2 --capacity 9 $fixtures/network.gmg
gm-convert --index $fixtures/network.gmg
gm-convert $ROOT/tests/data/edges-quoted.csv
gm-convert $ROOT/tests/data/osm-dense.osm.pbf
gm-convert $ROOT/tests/data/graphml-string-numbers.graphml
gm-query $fixtures/network.gmg $ROOT/tests/data/places-points.geojson
gm-show --to svg $fixtures/points.gmg $fixtures/points.jsonl
gm-show --to html --sites $fixtures/points.gmg $fixtures/points.jsonl
END
}

@test "any allocation may fail in each model, also on the ways that only large problems take" {
    gm-gen grid 7 7 | gm-convert --index >grid.gmg
    gm-gen grid 7 7 --lengths 400:500 | gm-convert --index >even.gmg # its proofs must branch
    gm-gen points 60 >points.gmg
    echo '{"customers":"all","rival_sites":["9","40"]}' >market
    jq -nc '{customers: "all", site_cost: ([range(1; 50) | {(tostring): (2 + . % 3)}] | add)}' >costs
    generated=generation_entries=-1,generation_batches=0,batch_per_site=1,batch_extra=2,hierarchy_gain=-inf
    grouped=groups_per_site=4,least_groups=1,group_customers=1
    sampled=linear_customers=0,linear_district=0,sample_per_site=2,sample_extra=2,sampling_samples=-1,sampling_ticks=-1
    covering=few_pairs=-1,least_groups=10,scanned_ball=0,every_row_ball=0,least_turn=1e5,hierarchy_gain=-inf
    stop_tracing
    while IFS='|' read -r approach tuning words; do
        read -ra command <<<"$words"
        GM_TUNING=$tuning fail_allocations 100 4 "${command[@]}" -v
        has "$(cat log)" "$approach"
    done <<END
market||gm-exact -j2 -p 3 --market power:2 grid.gmg market
generated|market_entries=0,$generated|gm-exact -j1 -p 3 --market exp:900 grid.gmg market
market||gm-exact -j1 --minimize sites --cover-share 0.6 --market nearest grid.gmg market
market||gm-exact -j1 --all -p 3 --cover 1000 --busy 0.4 grid.gmg
market||gm-exact -j1 --budget 7 grid.gmg costs
linear relaxation||gm-exact -j1 --all -p 3 --capacity 16.5 --split grid.gmg
knapsack||gm-exact -j1 --all -p 3 --min-load 15 grid.gmg
linear relaxation over sampled|$sampled,$grouped,sample_groups_per_site=4|gm-exact -j2 --all -p 3 --capacity 17 grid.gmg
maximal covering|$covering|gm-exact -j1 --all -p 3 --cover 1000 grid.gmg
maximal covering|$covering|gm-exact -j2 --all --minimize sites --within 1000 --cover-share 0.8 grid.gmg
groups of customers|$generated,$grouped|gm-solve -j1 --all -p 3 points.gmg
generated|$generated,zone_entries=0|gm-exact -j1 --all -p 3 even.gmg
balls|regional_customers=0,region_sites=1|gm-exact -j2 --all -p 10 even.gmg
balls|tour_ascent_customers=10|gm-tour -j1 --all --max-p 5 grid.gmg
END
}

@test "SIGHUP, SIGINT and SIGTERM give the best answer so far, then end the program by that signal" {
    for signal in HUP INT TERM; do
        env --default-signal gm-exact -a full --all "$GRAPH" >answer 2>err &
        await has_worked $!
        kill -s $signal $! $! # twice, as timeout(1) does
        code=0 && wait $! || code=$?
        same "$code" $((128 + $(kill -l $signal)))
        grep -qE '^gm-exact: (hung up|interrupted|terminated)$' err
        same "$(gm-solve -a given "$GRAPH" answer | jq -c '[.cost == .earlier[0].cost, (.earlier[0] | .stop, .optimal, .bound < .cost)]')" \
            '[true,"signal",false,true]'
    done
}

@test "a signal ends a solver that is waiting for input" {
    mkfifo pipe
    exec 7<>pipe
    gm-solve "$GRAPH" <pipe >answer 2>/dev/null &
    echo 1 >&7
    await test -s answer
    kill $!
    exits 143 wait $!
}

@test "a signal leaves no temporary file of -o" {
    mkfifo pipe
    mkdir out
    exec 7<>pipe
    ulimit -c 0
    for signal in HUP INT TERM QUIT PIPE ALRM USR1 USR2 XCPU; do
        env --default-signal gm-convert -o out/new.gmg <pipe 2>/dev/null &
        await compgen -G 'out/*'
        kill -s $signal $!
        exits $((128 + $(kill -l $signal))) wait $!
        empty "$(ls out)"
    done
}

@test "a signal that the parent ignores stays ignored" {
    mkfifo pipe
    env --ignore-signal=HUP,INT,TERM gm-exact "$GRAPH" <pipe >answers &
    exec 7>pipe
    echo 1 >&7
    await test -s answers
    for signal in HUP INT TERM; do kill -s $signal $!; done
    echo 2 >&7
    exec 7>&-
    wait $!
    same "$(jq -r .stop answers | xargs)" "done done"
}

@test "the limits of control groups are found, in both versions and on every ancestor" {
    "$GM_BUILD/unit/cgroup_test"
}

@test "a signal during a write to a slow reader leaves whole lines" {
    mkfifo pipe
    gm-gen queries "$GRAPH" -n 1000000 -m 9 >pipe 2>/dev/null &
    exec 7<pipe
    dd bs=1 count=1 <&7 >lines 2>/dev/null
    kill $!
    cat <&7 >>lines
    exits 143 wait $!
    same "$(jq .id lines)" "$(seq "$(wc -l <lines)")"
}

@test "replacing a graph with -o does not disturb a solver that has it open" {
    cp "$GRAPH" live.gmg
    coproc SOLVER { gm-exact live.gmg; }
    echo 1 >&"${SOLVER[1]}"
    read -r -t 20 answer <&"${SOLVER[0]}"
    echo 'a b' | gm-convert -o live.gmg
    echo '20000 39000 40000' >&"${SOLVER[1]}"
    read -r -t 20 answer <&"${SOLVER[0]}"
    kill "$SOLVER_PID"
    same "$(jq .cost <<<"$answer")" "$(gm-exact "$GRAPH" -e '20000 39000 40000' | jq .cost)"
}

@test "a graph cut short while it is open is an error, not a crash" {
    cp "$GRAPH" live.gmg
    mkfifo pipe
    gm-exact live.gmg <pipe >answers 2>err &
    exec 7>pipe
    echo 1 >&7
    await test -s answers
    : >live.gmg
    echo 40000 >&7
    exec 7>&-
    code=0 && wait $! || code=$?
    same "$code $(wc -l <answers)" "2 1"
    has "$(cat err)" "cut short"
}

@test "no binary goes to a terminal, and a terminal on standard input gets the usage" {
    run -2 script -qec "gm-gen tree 5" /dev/null
    has "$output" "will not write a binary graph to a terminal"
    run -2 script -qec "gm-exact '$GRAPH'" /dev/null
    has "$output" "no input"
}

@test "long work shows progress on a terminal, and only there" {
    run -0 script -qec "gm-exact -a full --all --time-limit 1.5 '$GRAPH' >/dev/null" /dev/null
    has "$output" "1 s, a whole search from each customer"
    empty "$(gm-exact -a full --all --time-limit 1.2 "$GRAPH" 2>&1 >/dev/null)"
}
