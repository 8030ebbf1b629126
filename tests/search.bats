#!/usr/bin/env bats
load common

# bats test_tags=sanitize
@test "the queue, the search and the scoring of sites agree with brute force" {
    "$GM_BUILD/unit/search_test"
}
