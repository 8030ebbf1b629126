#!/bin/sh
# Installs whichever of the Debian or Ubuntu packages that gm builds and tests with are missing, and any named.
set -eu

packages="gcc make libc6-dev pkg-config zlib1g-dev libxxhash-dev libjansson-dev libexpat1-dev libprotobuf-c-dev
protobuf-compiler protobuf-c-compiler libutf8proc-dev coinor-libclp-dev libmetis-dev libgeos-dev gdal-bin bzip2 xz-utils
zstd bats jq parallel time $*"

if ! command -v dpkg-query >/dev/null; then
    printf 'setup: this is not Debian or Ubuntu; install the equivalents of these yourself:\n%s\n' "$packages" >&2
    exit 2
fi

missing=
for package in $packages; do
    dpkg-query -W -f '${Status}\n' "$package" 2>/dev/null | grep -q 'ok installed' || missing="$missing $package"
done
[ -n "$missing" ] || exit 0

as_root() {
    if [ "$(id -u)" -eq 0 ]; then "$@"; else sudo "$@"; fi
}

echo "setup: installing$missing" >&2
as_root apt-get update -qq
# shellcheck disable=SC2086 # one word for each package
as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends $missing
