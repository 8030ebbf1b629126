#!/usr/bin/env bats
# Records in and answers out, through the loop that every solver shares.
load common

setup_file() {
    printf 'a b 1\nb c 2\nc 007 3\n007 7 4\n7 x:y 5\nx:y é 6\n' | gm-convert >"$BATS_FILE_TMPDIR/path.gmg"
    export GRAPH=$BATS_FILE_TMPDIR/path.gmg
}

@test "a plain record comes out as JSON, with p filled in" {
    same "$(gm-exact "$GRAPH" -e 'a c:2.5 x:y x:y:2' | jq -c 'del(.problem, .seconds)')" \
        '{"customers":["a","c","x:y","x:y"],"weights":[1,2.5,1,2],"p":1,"method":"exact","sites":["c"],"cost":39,"bound":39,"optimal":true,"stop":"done"}'
}

@test "names are text: 007 is not 7, and the number 7 is" {
    same "$(gm-exact "$GRAPH" -e '{"customers":[7]}' -e 007 | jq -c .sites | xargs)" '[7] [007]'
}

@test "other fields pass through byte for byte" {
    fields='"id":18446744073709551616001,"price":1.10,"note": {"a" : ["\u00e9", null]}'
    has "$(gm-exact "$GRAPH" -e "{$fields,\"customers\":[\"a\"]}")" "{$fields,"
}

@test "a field that looks misspelt gets one warning, and still passes through" {
    record='{"customers":["a","c"],"weight":[1,9]}'
    run -0 --separate-stderr gm-exact -j1 "$GRAPH" -e "$record" -e "$record"
    # shellcheck disable=SC2154 # run sets it
    same "$stderr" 'gm-exact: -e:1: "weight" is passed through and not used; was "weights" meant?'
    same "$(jq -c .weight <<<"$output" | xargs)" "[1,9] [1,9]"
}

@test "a cutoff within a cover radius gets one warning, and the answer that it asks for" {
    record() { echo "{\"customers\":\"all\",\"utility\":\"$1\",\"cutoff\":$2}"; }
    run -0 --separate-stderr gm-exact -j1 "$GRAPH" -e "$(record cover:3 3.5)" -e "$(record linear:3 2)" \
        -e "$(record cover:3 3)" -e "$(record cover:3 2)"
    has "$stderr" 'gm-exact: -e:3: any sites cover everyone'
    same "$(wc -l <<<"$stderr")" 1
    same "$(jq -sc 'map(.value) | del(.[1])' <<<"$output")" '[4,7,7]'
}

@test "earlier answers pile up in order" {
    same "$(gm-solve -a sa "$GRAPH" -e 'a b 7' | gm-solve -a nna "$GRAPH" | gm-exact "$GRAPH" |
        jq -c '[.earlier[].method, .method, ([.problem, .earlier[].problem] | unique | length)]')" '["sa","nna","exact",1]'
}

@test "problem is the same for the same meaning, and differs otherwise" {
    count() { gm-solve "$GRAPH" "$@" | jq .problem | sort -u | wc -l; }
    same "$(count -e 'a b b' -e 'b:2 a' -e '{"customers":["b","a","c"],"weights":[2,1,0],"direction":"from-site","id":4}')" 1
    same "$(count -e 'a b' -e 'a b:2' -e '{"customers":["a","b"],"p":2}' -e '{"customers":["a","b"],"cutoff":1}' \
        -e '{"customers":["a","b"],"candidates":["a"]}' -e '{"customers":["a","b"],"fixed":["a"]}')" 6
}

@test "p comes from the record, then -p, then the graph" {
    printf '3 2 2\n1 2 5\n2 3 5\n' | gm-convert --from orlib >two.gmg
    same "$(gm-solve --all two.gmg | jq .p)" 2
    same "$(gm-solve -p 3 --all -e '{"customers":"all","p":1}' two.gmg | jq .p | xargs)" "3 1"
}

@test "each bad record is reported with its file, line and cause, and the rest are answered" {
    cat >bad.txt <<'END'
a 4x
# a comment

a:-1
a:nan
a:inf
{"id":"k","customers":[]}
{"id":7,"customers":["a"
{"customers":["a"],"weights":[1,2]}
{"customers":["a"],"p":0}
{"customers":["a"],"p":9}
{"customers":["a"],"direction":"up"}
{"customers":["a"],"utility":"cover"}
{"customers":["a"],"cutoff":-1}
{"customers":["a"],"fixed":["a","b"]}
{"customers":["a"],"customers":["b"]}
b
END
    run -1 --separate-stderr gm-exact "$GRAPH" bad.txt
    # shellcheck disable=SC2154 # run sets it
    same "$(sed '6s/: broken JSON.*/: broken JSON/' <<<"$stderr")" "$(sed 's/^/gm-exact: bad.txt:/' <<'END'
1: no node named "4x"
4: the weight "-1" of "a" is negative
5: the weight "nan" of "a" is not a number
6: the weight "inf" of "a" is infinite
7: no customers
8: broken JSON
9: 2 weights for 1 customers
10: p must be at least 1
11: p = 9 is more than the 7 candidates
12: "direction" must be "to-site" or "from-site"
13: "utility" must be "cover:R", "linear:R" or "exp:S"
14: "cutoff" is negative
15: 2 sites are fixed, and there is no p: give --add N for N more, or --add 0
16: the field "customers" appears twice
END
    )"
    same "$(jq -sc '[length, (map(select(.error)) | length), .[0].input, .[4].id, .[5].id, .[-1].sites]' <<<"$output")" \
        '[15,14,"a 4x","k",7,["b"]]'
}

@test "a failed record passes through later tools as it is" {
    first=$(gm-solve "$GRAPH" -e '{"id":1,"customers":["nobody"]}' 2>/dev/null || true)
    run -1 --separate-stderr gm-exact "$GRAPH" -e "$first"
    same "$output" "$first"
}

@test "messages hold no raw control characters" {
    fails 1 'no node named "\x1b[31m"' gm-exact "$GRAPH" -e $'\e[31m'
    same "$(jq -r .input <<<"$output")" $'\e[31m'
}

@test "records as people save them" {
    expected=$(printf 'é a:2\nb\n' | gm-exact "$GRAPH" | jq -c 'del(.seconds)')
    printf '\xef\xbb\xbfé a:2\r\n\r\n  b' >bom
    printf 'é\ta:2\rb\r' | iconv -f UTF-8 -t UTF-16 >utf16
    printf '\xe9 a:2\nb\n' | gzip >cp1252.gz
    for file in bom utf16 cp1252.gz; do same "$(gm-exact "$GRAPH" $file | jq -c 'del(.seconds)')" "$expected"; done
}

@test "-e comes first, then the files, and options may follow operands" {
    echo b >file
    same "$(echo c | gm-exact "$GRAPH" file - -e a | jq -r '.sites[0]' | xargs)" "a b c"
}

@test "an answer comes out before the next record goes in" {
    coproc SOLVER { gm-exact "$GRAPH"; }
    for name in a b c; do
        echo "$name" >&"${SOLVER[1]}"
        read -r -t 20 answer <&"${SOLVER[0]}"
        same "$(jq -r '.sites[0]' <<<"$answer")" "$name"
    done
    kill "$SOLVER_PID"
}

# bats test_tags=sanitize
@test "answers and messages keep the input's order on many threads" {
    gm-gen grid 60 60 >map.gmg
    gm-gen queries map.gmg -n 600 -m 6 --near 150 | sed '0~50s/"customers":\[/&"nobody",/' >records
    run -1 --separate-stderr gm-exact -j5 map.gmg records
    same "$(jq .id <<<"$output")" "$(seq 600)"
    same "$(cut -d: -f3 <<<"$stderr")" "$(seq 50 50 600)"
}

@test "long lines stay whole when several processes share a pipe or a file" {
    long=$(head -c 100000 /dev/zero | tr '\0' x)
    for i in $(seq 24); do echo "{\"id\":$i,\"pad\":\"$long\",\"customers\":[\"a\"]}"; done >queries
    xargs -P6 -d'\n' -n1 gm-solve "$GRAPH" -e <queries | jq .id | sort -n >piped
    xargs -P6 -d'\n' -n1 gm-solve "$GRAPH" -e <queries >shared
    same "$(cat piped)" "$(seq 24)"
    same "$(jq .id shared | sort -n)" "$(seq 24)"
}

@test "records before a cut in a gzipped file are still answered" {
    seq 3000 | sed 's/.*/{"id":&,"customers":["a"]}/' | gzip | head -c 4000 >cut.gz
    fails 2 'cut.gz: the gzip data is cut off' gm-exact -j3 "$GRAPH" cut.gz
    same "$(jq -s 'length' <<<"$output")" "$(exits 1 gzip -dc cut.gz 2>/dev/null | wc -l)"
}

@test "limits on a record: nesting, and gzip inside gzip" {
    deep=$(head -c 5000 /dev/zero | tr '\0' '[')
    fails 1 'broken JSON' gm-exact "$GRAPH" -e "{\"x\":$deep}"
    head -c 100M /dev/zero | tr '\0' '\n' | gzip -1 | gzip >bomb.gz
    fails 2 'inflates to more than 1100 times' gm-exact "$GRAPH" bomb.gz
}

@test "a table in place of records gets one pointer to gm-query" {
    fails 1 ":1: if this is a table of customers, gm-query makes" gm-solve -j1 "$GRAPH" <<<$'name,weight\na,2'
    same "$(grep -c gm-query <<<"$stderr")" 1
}

@test "long fields that a batch repeats, changes or drops give the answers that each record gets alone" {
    gm-gen grid 30 30 >g.gmg
    jq -nc '[range(1; 600) | tostring] as $some | {customers: $some, weights: ($some | map(length)), candidates: $some} |
        ., ., (.weights[-1] = 900), (.customers[-1] = "900"), del(.weights), (.candidates |= .[:-200]), (.customers[0] = "x"),
        (.customers[0] = "x"), (.customers += ["7"] | .weights += [9]), .' >many
    same "$(exits 1 gm-exact -j 1 g.gmg many | jq -c 'del(.seconds)' | cksum)" \
        "$(while read -r record; do gm-exact g.gmg -e "$record" || true; done <many | jq -c 'del(.seconds)' | cksum)"
}
