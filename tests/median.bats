#!/usr/bin/env bats
load common

@test "every approach to one site agrees with brute force" {
    "$GM_BUILD/unit/median_test"
}
