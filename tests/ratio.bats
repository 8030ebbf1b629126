#!/usr/bin/env bats
# gm-ratio, on answers written by hand so that every figure is known.
# shellcheck disable=SC2154 # run sets stderr
load common

# answer PROBLEM METHOD COST SECONDS [MORE FIELDS]
answer() {
    printf '{"problem":"%s","method":"%s","cost":%s,"seconds":%s%s}\n' "$1" "$2" "$3" "$4" "${5:+,$5}"
}

proven() {
    answer "$1" exact "$2" "$3" '"optimal":true'
}

two_problems() {
    answer a sa 15 1 && answer b sa 20 1 && proven b 20 6 && proven a 10 2
}

# score METHOD FILTER [OPTION...]
score() {
    gm-ratio --json "${@:3}" | jq -c --arg method "$1" "select(.method == \$method) | $2"
}

@test "the table has a row for each method and says what it compared with" {
    same "$(two_problems | gm-ratio 2>&1)" "\
method  count  matched      mean       max   seconds  speedup
sa          2        1  1.250000  1.500000  2.000000     4.00
exact       2        2  1.000000  1.000000  8.000000     1.00

Compared with the proven optimum of 2 problems.
Speed-ups are over exact."
}

@test "a plan that was never scored is passed over" {
    answer a exact 10 2 '"optimal":true,"earlier":[{"sites":["x"]}]' >solved
    gm-ratio --json solved >rows
    same "$(jq -c '[.method, .count]' rows)" '["exact",1]'
    fails 1 'has no "cost"' gm-ratio <<<"$(answer a exact 10 2 '"earlier":[{"sites":["x"],"method":"sa"}]')"
}

@test "answers meet across files, gzipped or not, and from the array earlier" {
    answer a sa 15 1 | gzip >one.gz
    answer a exact 10 2 "\"optimal\":true,\"earlier\":[$(answer a nna 12 4)]" >two
    same "$(gm-ratio --json one.gz two | jq -c '[.method, .count, .matched, .mean, .max, .seconds, .speedup]')" \
        '["sa",1,0,1.5,1.5,1,2]
["nna",1,0,1.2,1.2,4,0.5]
["exact",1,1,1,1,2,1]'
}

@test "without an optimum the best bound serves, and one method's bound can prove another's answer" {
    { answer a x 12 1 '"bound":6' && answer a y 10 1 '"bound":8'; } >answers
    same "$(score x '[.mean, .matched, .against]' <answers)" '[1.5,0,"bound"]'
    has "$(gm-ratio answers)" "the best lower bound of 1 problem."
    same "$(answer a z 8 1 | cat answers - | score z '[.matched, .against]')" '[1,"optimum"]'
}

@test "0/0 is 1, and x/0 is infinite" {
    { proven a 0 1 && answer a good 0 1 && answer a bad 3 1; } >answers
    same "$(score good '[.mean, .matched]' <answers)" '[1,1]'
    same "$(score bad '[.count, .mean, .max, .infinite]' <answers)" '[1,null,null,1]'
    fails 1 "bad has the ratio inf" gm-ratio --max 1e9 answers
}

@test "whole costs match only exactly, and others within rounding" {
    same "$({ proven a 9000000000000 1 && answer a x 9000000000001 1; } | score x .matched)" 0
    same "$({ proven a 0.3 1 && answer a x 0.30000000000000004 1; } | score x '[.matched, .max]' --max 1)" '[1,1]'
}

@test "each answer of a method that answered twice counts, against the mean time of the proofs" {
    same "$({ proven a 10 2 && proven a 10 6 && answer a x 10 1 && answer a x 20 1; } |
        score x '[.count, .matched, .mean, .speedup]')" '[2,1,1.5,4]'
}

@test "speed-ups are over full where it proves as much as any" {
    same "$({ answer a full 1 8 '"optimal":true' && proven a 1 2; } | score exact '[.speedup, .speedup_over]')" \
        '[4,"full"]'
}

@test "--each keeps the order and the ids" {
    same "$({ answer a sa 15 1 '"id":"q 1"' && proven a 10 1 && answer b sa 1 1; } | gm-ratio --each 2>/dev/null |
        jq -c '[.id, .method, .best, .against, .ratio, .line]')" '["q 1","sa",10,"optimum",1.5,1]
[null,"exact",10,"optimum",1,2]
[null,"sa",null,null,null,3]'
}

@test "--max fails above the limit, and where it has nothing to check" {
    two_problems >answers
    gm-ratio --max 1.5 answers
    fails 1 "answers:1: sa has the ratio 1.5" gm-ratio --max 1.49 answers
    answer c sa 1 1 >>answers
    fails 1 "cannot be checked" gm-ratio --max 2 answers
    fails 1 "cannot be checked" gm-ratio --max 2 /dev/null
}

@test "--baseline puts the best at 0 and the baseline's mean at 1" {
    { proven a 10 1 && answer a random 20 1 && answer a random 40 1 && answer a greedy 15 1; } >answers
    same "$(gm-ratio --json --baseline random answers | jq -c .mean | xargs)" "0 1 0.25"
    same "$(score greedy '[.mean, .infinite]' --baseline exact <answers)" '[null,1]'
    same "$(proven b 1 1 | cat answers - | score exact '[.count, .uncompared]' --baseline random)" '[1,1]'
    fails 2 "the methods here are exact, random, greedy" gm-ratio --baseline rando answers
}

@test "what cannot be compared is counted and reported" {
    { answer a sa 15 1 && echo '{"p":1.5,"method":"tour","cost":3,"open":{"1":0.5}}'; } >answers
    fails 0 "1 answer had nothing to compare against" gm-ratio --json answers
    has "$stderr" "left out 1 fractional stop"
    same "$(jq -c '[.count, .uncompared, .mean]' <<<"$output")" '[0,1,null]'
}

@test "bad records are named by line, and the rest are compared" {
    {
        echo "{\"error\":\"no luck\",\"earlier\":[$(answer a nna 11 1)]}"
        printf '%s\n' '{"cost":' '1 2 3' '{"problem":"a","method":"x","cost":-1}' '{"method":"x","cost":1}'
        proven a 10 1
    } >answers
    fails 1 "5 records had an error" gm-ratio --json answers
    for part in "1: not answered: no luck" "2: broken JSON" "3: the record has no answer" '4: "cost" is negative' \
        '5: the answer has no "problem"'; do has "$stderr" "answers:$part"; done
    same "$(jq -c .mean <<<"$output" | xargs)" "1.1 1"
}

@test "a cost below a claimed optimum or bound is a contradiction" {
    { proven a 10 1 && answer a sa 9 1; } >answers
    fails 1 "answers:2: contradiction: sa has cost 9, but exact (answers:1)" gm-ratio answers
}

@test "--svg draws each method, and names stay text" {
    { two_problems && answer a '<b>&\u001b' 30 0; } >answers
    has "$(gm-ratio --svg chart.svg answers)" '<b>&\x1b'
    same "$(grep -c '<circle' chart.svg)" 3
    has "$(<chart.svg)" '>&lt;b&gt;&amp;\x1b</text>'
    gm-ratio --svg - answers | cmp - chart.svg
    fails 2 "missing/chart.svg" gm-ratio --svg missing/chart.svg answers
}
