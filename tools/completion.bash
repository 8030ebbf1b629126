# shellcheck shell=bash
# Bash completion for gm's programs. Options come from --help, and an option's values from the program's own
# complaint about a wrong one, so neither list is kept twice.

_gm_values() {
    "$@" '?' /dev/null 2>&1 </dev/null | sed -n 's/.* takes \(.*\), not "?".*/\1/p' | sed 's/,//g; s/ or / /'
}

_gm() {
    local program=$1 word=$2 previous=$3 choices=
    case $previous in
    -a | --method | --from | --to | --round | --profile | --cost | --minimize | --sites-on) choices=$(_gm_values "$program" "$previous") ;;
    *gm-gen) choices=$(_gm_values "$program") ;;
    esac
    if [[ $word == -* ]]; then
        choices=$("$program" --help | sed -n '/^Options:/,/^$/p' | cut -c 1-24 | grep -oE -- ' --?[a-z][a-z-]*')
    fi
    mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$word")
}

complete -o default -F _gm gm-convert gm-gen gm-solve gm-exact gm-tour gm-ratio gm-query gm-vary gm-show gm-matrix
