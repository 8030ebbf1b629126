#!/bin/sh
# Usage: tools/show/page_embed.sh STYLE SCRIPT
# Writes the report's style sheet and script as a C header, with the hash by which the page allows that script alone.
set -eu

array() {
    echo "static const unsigned char $1[] = {"
    od -An -v -tu1 "$2" | sed 's/[0-9][0-9]*/&,/g'
    echo '0};'
}

array PAGE_STYLE "$1"
array PAGE_SCRIPT "$2"
digest=$(sha256sum <"$2" | cut -c 1-64 | sed 's/../\\x&/g')
echo "#define PAGE_SCRIPT_HASH \"sha256-$(env printf "$digest" | base64)\""
