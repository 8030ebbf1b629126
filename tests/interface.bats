#!/usr/bin/env bats
# The names that scripts are written against. Nothing here may be changed or removed; only added to.
load common

# Each word is one option: its letter, its name, or both. A name may be cut short anywhere from its slash on, and an
# equals sign means that it takes a value.
QUERY='-p= --add= --minimize= --within= --cover-share= --site-cost= --capacity= --cover= --cutoff= --from-site
    --rate= --budget= --currency= --trip-cost= --utility= --market= --attraction= --backup= --busy= --min-load= --split'
SOLVER="$QUERY -e,--r/ecord= --a/ll -j,--th/reads= --ti/me-limit= --s/eed= -v,--verb/ose -h,--h/elp --vers/ion"
declare -gA FLAGS=(
    [gm-convert]='-j,--th/reads= --f/rom= --to= -o,--o/utput= --d/irected --oneway= --col/umns= --w/eight= --coo/rds=
        --site-coords= --l/argest --index --no-index --r/ound= --layer= --crs= --speed= --j/oin= --p/rofile= --cos/t=
        --speeds= --class= --speed-factor= --kmh= --detour=
        --transpose --ignore= --no-route= --i/nfo --ch/eck --id= -h,--h/elp --v/ersion'
    [gm-gen]='-p= -j,--t/hreads= --s/eed= -o,--o/utput= --l/engths= -n,--co/unt= -m,--cu/stomers= --n/ear= --ho/ps=
        --w/eights= --p/lain -h,--he/lp --v/ersion'
    [gm-solve]="-a,--met/hod= --w/arm --mem/ory= $SOLVER"
    [gm-exact]="-a,--met/hod= --w/arm --mem/ory= --g/ap= $SOLVER"
    [gm-tour]="--mi/n-p= --ma/x-p= --f/ractional --me/mory= --gap= $SOLVER"
    [gm-ratio]='--j/son --e/ach --m/ax= --b/aseline= --s/vg= -h,--h/elp --v/ersion'
    [gm-query]="$QUERY --co/lumns= --w/eight= --layer= --crs= --i/d= --g/roup= --ca/ndidates= --f/ixed= --load= --attach=
        --plan= --role= --keep= --access= --m/ax-snap= --skip-bad -h,--h/elp --v/ersion"
    [gm-matrix]='--nearest= --within= --from-site --override -e,--record= --all -o,--output= -j,--threads= -h,--help --version'
    [gm-vary]='--close --phases --avoid= --set= --noise= -n,--count= --seed= -j,--threads= -h,--help --version'
    [gm-show]='--t/o= --layer= --s/ites --wide --title= -h,--h/elp --v/ersion'
)

setup_file() {
    export GRAPH=$ROOT/tests/data/version-1/network.gmg
}

keys() {
    jq -r 'keys_unsorted | join(" ")'
}

# spellings OPTION: sets SPELLINGS to every way to write a word of FLAGS, and FULL to the longest.
spellings() {
    local option=${1%=} length
    local name=${option#*,}
    local shortest=${name%/*}
    FULL=${name/\//} SPELLINGS=()
    [[ $option != *,* ]] || SPELLINGS=("${option%,*}")
    for ((length = ${#shortest}; length <= ${#FULL}; length++)); do SPELLINGS+=("${FULL:0:length}"); done
}

# effect PROGRAM FULL [SPELLING]: runs a command on which the option FULL has an effect of its own, with the option so
# spelt or else without it. A value that is given twice shows, in the warning, which option took the first.
effect() {
    local program=$1 full=$2 flag=("${@:3}")
    case $full in
    --help | --version) "$program" "${flag[@]}" --nonsense ;;
    --record) "$program" "${flag[@]}" ${3:+'inn mill'} -e inn "$GRAPH" ;;
    --all) "$program" "${flag[@]}" -e inn "$GRAPH" ;;
    --verbose) "$program" "${flag[@]}" -e inn "$GRAPH" 2>&1 >/dev/null | tr -d '0-9.' ;;
    --warm) "$program" "${flag[@]}" -e '{"customers":["a","b"],"sites":["nowhere"]}' pair.gmg ;;
    --fractional) gm-tour "${flag[@]}" --all --minimize worst pair.gmg ;;
    --coords) gm-convert "${flag[@]}" ${3:+absent.csv} --to edges edges ;;
    --directed | --largest) gm-convert "${flag[@]}" edges | gm-convert --info - ;;
    --info | --check) gm-convert "${flag[@]}" pair.gmg | cksum ;;
    --plain) gm-gen "${flag[@]}" queries pair.gmg -n 1 -m 1 ;;
    --json | --each) gm-ratio "${flag[@]}" answer ;;
    --close | --phases) gm-vary "${flag[@]}" pair.gmg answer ;;
    --set) gm-vary "${flag[@]}" ${3:+p=2} pair.gmg answer ;;
    --sites) gm-show "${flag[@]}" --to csv pair.gmg answer ;;
    --lengths | --weights) "$program" "${flag[@]}" ${3:+1:1} "$full" 1:2 --version ;;
    *) "$program" "${flag[@]}" ${3:+1} "$full" 2 --version ;;
    esac 2>&1 </dev/null || echo "exit $?"
}

@test "every program has its flags, in its help and in its man page" {
    stop_tracing
    for program in "${!FLAGS[@]}"; do
        help=$("$program" --help)
        has "$help" "Example:"
        [[ $("$program" --version) =~ ^$program\ [0-9]+\.[0-9]+\.[0-9]+$ ]]
        # gm-solve(1) describes the flags that the solvers and gm-query share.
        page=$(cat "$ROOT/man/$program.1")
        [[ ${FLAGS[$program]} != *"$QUERY"* ]] || page+=$(cat "$ROOT/man/gm-solve.1")
        page=${page//\\-/-}
        for option in ${FLAGS[$program]}; do
            spellings "$option"
            listed=${option//[\/=]/}
            [[ $help == *" ${listed/,/, } "* ]] || same "$program --help" "$listed"
            [[ $page == *"$FULL"* ]] || same "$program.1" "$FULL"
            if [[ $option == *= ]]; then
                has "$(exits 2 "$program" "$FULL" 2>&1)" "$program: $FULL needs a value"
            elif [[ $FULL != --help && $FULL != --version ]]; then
                has "$(exits 2 "$program" "$FULL" --nonsense 2>&1)" "$program: unknown option --nonsense"
            fi
        done
    done
}

@test "every letter and abbreviation keeps its meaning as options are added" {
    stop_tracing
    printf 'a b 1\n' | gm-convert >pair.gmg
    printf 'a b 1\nb c 1\nx y 1\n' >edges
    gm-exact --all pair.gmg >answer
    # outcome ARGUMENT...: sets OUTCOME to what `effect` prints, without times.
    outcome() {
        effect "$@" >printed
        read -rd '' OUTCOME <printed || true
        while [[ $OUTCOME =~ \"seconds\":[0-9.e-]+ ]]; do OUTCOME=${OUTCOME/"${BASH_REMATCH[0]}"/}; done
    }
    for program in "${!FLAGS[@]}"; do
        for option in ${FLAGS[$program]}; do
            [[ $option == */* ]] || continue
            spellings "$option"
            outcome "$program" "$FULL" "$FULL"
            expected=$OUTCOME
            outcome "$program" "$FULL"
            [[ $OUTCOME != "$expected" ]] || same "$program $FULL has no effect" "an effect"
            for spelling in "${SPELLINGS[@]}"; do
                outcome "$program" "$FULL" "$spelling"
                same "$program $spelling: $OUTCOME" "$program $spelling: $expected"
            done
        done
    done
}

@test "every format, rule and method has its name" {
    fails 2 'not "?"' gm-convert --from '?' /dev/null
    # shellcheck disable=SC2154 # run sets it
    for format in gmg edges dimacs orlib metis mtx tsplib points costs matrix osm graphml geojson; do has "$stderr" " $format"; done
    for method in auto sa nna spa greedy neighborhood exchange best-exchange lagrange anneal concentrate random given; do
        same "$(gm-solve -a $method "$GRAPH" -e '{"customers":"all","sites":["mill"]}' | jq -r .method)" $method
    done
    for method in exact full lp; do same "$(gm-exact -a $method --all "$GRAPH" | jq -r .method)" $method; done
    gm-gen tree 9 >tree.gmg
    for command in "gm-solve -a vertex" "gm-exact -a enumerate" "gm-exact -a tree"; do
        same "$($command tree.gmg -e '{"customers":"all","alpha":2}' | jq -r .method)" "${command##* }"
    done
}

@test "answers have their fields" {
    same "$(gm-exact "$GRAPH" "$ROOT/tests/data/records-every-field.jsonl" | gm-exact "$GRAPH" | keys)" \
        "id customers weights fixed candidates direction cutoff utility labels p problem method sites cost value unserved bound optimal stop seconds earlier"
    same "$(gm-exact "$GRAPH" -e '{"customers":"all","alpha":4,"beta":1}' | jq -c '[(.centre | keys_unsorted), .r, .sites]')" \
        '[["from","to","offset"],4.75,["inn","forge"]]'
    same "$(gm-exact "$GRAPH" -e '{"customers":["inn"],"radius":0}' | jq -c .centre)" '{"node":"inn"}'
    same "$(gm-exact -a lp --all "$GRAPH" | jq -c '[.open, .bound]')" '[{"inn":1},51.5]'
    same "$(gm-tour --all "$GRAPH" | jq -sc '[map(.p), all(has("lambda"))]')" '[[7,6,5,4,3,2,1],true]'
}

@test "reports have their fields" {
    gm-solve -a sa --all "$GRAPH" | gm-exact "$GRAPH" >answer
    same "$(gm-ratio --json answer | jq '["method","count","matched","mean","max","seconds","speedup"] - keys | length' | xargs)" "0 0"
    same "$(gm-ratio --each answer | jq .ratio | xargs)" "1 1"
    same "$(gm-convert --info "$GRAPH" | jq '["space","nodes","edges","directed","components","checksum"] - keys | length')" 0
    same "$(gm-show --to csv "$GRAPH" answer | sed -n 1p | tr -d '\r')" "id,customer,label,weight,site,distance"
}

@test "options check their values" {
    fails 2 '-p takes a whole number from 1' gm-solve -p 0 --all "$GRAPH"
    fails 2 '--memory takes a size' gm-solve --memory lots --all "$GRAPH"
    fails 2 '--time-limit takes a number from 0 up' gm-solve --time-limit -1 --all "$GRAPH"
    fails 2 '-j needs a value' gm-solve --all "$GRAPH" -j
    fails 2 'no graph given' gm-solve
    fails 2 'the rest must come from elsewhere' gm-solve - <"$GRAPH"
}

@test "the defaults that --help shows are those that apply" {
    default() { "$1" --help | sed -n "s/^ *$2 .*(default \(.*\))$/\1/p"; }
    same "$(gm-gen tree 50 | cksum)" \
        "$(gm-gen tree 50 --seed "$(default gm-gen --seed)" --lengths "$(default gm-gen --lengths)" | cksum)"
    map=$ROOT/tests/data/osm-dense.osm.pbf
    same "$(gm-convert "$map" | cksum)" \
        "$(gm-convert "$map" --profile "$(default gm-convert --profile)" --cost "$(default gm-convert --cost)" | cksum)"
}

@test "the largest counts are taken, and mean as many as there can be" {
    same "$(gm-tour --max-p 4294967295 -j 4294967295 --all "$GRAPH" | jq .p | xargs)" "7 6 5 4 3 2 1"
    fails 2 'from 1 to 4294967295, not "4294967296"' gm-tour --max-p 4294967296 --all "$GRAPH"
}

@test "abbreviations work together, and an ambiguous one is refused" {
    same "$(gm-tour --mi 2 --ma=3 --a "$GRAPH" | jq .p | xargs)" "3 2"
    same "$(gm-exact --w --a --s 2 "$GRAPH" | jq .cost)" 51.5
    same "$(gm-convert --i "$GRAPH" | jq .nodes)" 7
    fails 2 'unknown option --m' gm-tour --m 2 --all "$GRAPH"
}

@test "bash completes options and their values" {
    # shellcheck source=../tools/completion.bash
    source "$ROOT/tools/completion.bash"
    completions() { _gm "$@" || true; echo "${COMPREPLY[*]}"; }
    same "$(completions gm-exact --ti gm-exact)" "--time-limit"
    same "$(completions gm-solve n -a)" "nna neighborhood"
    same "$(completions gm-convert g --from)" "gmg graphml geojson"
    same "$(completions gm-gen g gm-gen)" "grid geometric"
}
