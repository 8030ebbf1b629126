#!/usr/bin/env bash
# Usage: tests/examples.sh PAGE
# Runs a man page's or the README's examples in order, in a copy of tests/data/town. A line that starts with "$ " is a
# command, continued by a trailing pipe or backslash; the lines after it, if any, are its output, times aside. An
# example after the comment "needs DATA" uses public data files by their bare names, and is left out without DATA. One after
# the comment "saved as FILE" is a program, which is written to that file.
set -uo pipefail
page=$(realpath "$1")
town=$(realpath "$(dirname "$0")/data/town")
folder=$(mktemp -d)
trap 'rm -rf "$folder"' EXIT
cd "$folder" || exit 2
if [[ -d ${DATA:-} ]]; then find "$DATA" -type f -exec ln -sft . {} +; fi
cp --remove-destination "$town"/* . || exit 2

examples() {
    awk -v data="$([[ -d ${DATA:-} ]] && echo 1)" '
        /^\.\\" needs DATA/ { left_out = !data }
        /^\.\\" saved as / { file = $4 }
        /^(\.EE|```)$/ { inside = left_out = 0; file = ""; print "$ "; next }
        inside && !left_out { print (file ? "> " file " " : "") $0 }
        /^(\.EX|```console)$/ { inside = 1 }' "$page" |
        if [[ $page == *.md ]]; then cat; else
            sed -e "s/\\\\(aq/'/g; s/\\\\(dq/\"/g; s/\\\\(ti/~/g; s/\\\\(ha/^/g; s/\\\\(co/©/g" -e 's/\\-/-/g; s/\\&//g; s/\\e/\\/g'
        fi
}

without_times() {
    sed -E 's/("seconds":|"speedup":)[0-9.e-]+/\1/g; s/ +$//' <<<"$1"
}

command='' expected='' count=0
check() {
    [[ $command ]] || return 0
    ((++count))
    local actual status=0
    actual=$(bash -o pipefail -c "$command" 2>"$folder/.errors" </dev/null) || status=$?
    # A writer that ends by SIGPIPE, as it may before `head`, has not failed.
    ((status == 0 || status == 141)) &&
        [[ -z $expected || $(without_times "$actual") == "$(without_times "$expected")" ]] && return
    printf '%s: $ %s\ngot:\n%s\n%s\nexpected:\n%s\n' "$page" "$command" "$actual" "$(cat "$folder/.errors")" "$expected" >&2
    exit 1
}

while IFS= read -r line; do
    if [[ $line == '$ '* ]]; then
        check
        command=${line#'$ '} expected=
    elif [[ -z $command && $line =~ ^'> '([^ ]+)' '(.*) ]]; then
        printf '%s\n' "${BASH_REMATCH[2]}" >>"${BASH_REMATCH[1]}"
    elif [[ -z $expected && $command == *[\|\\] ]]; then
        command+=$'\n'$line
    else
        expected+=$line$'\n'
    fi
done < <(examples)
echo "$count"
