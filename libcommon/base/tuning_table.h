/* The rows of tuning.h, which is the file to include. Unless a row says otherwise, its value is about where the two
 * ways took equal time on the problems of `make bench`. */

/* ---- Balls, and the generation of candidates */

/* A hierarchy is used, and built if need be, where it spares more than this many ticks of searches. Less loads or
 * builds it for problems that are over before it has paid. */
TUNED(hierarchy_gain, 5e7)
/* Generation keeps some tens of sites in a ball, and refills it in each round. It pays where a ball over all the sites
 * takes a walk over `generation_ball` nodes, and the walks can be left to a hierarchy or a k-d tree. */
TUNED(generation_ball, 1000)
/* It also pays where such balls would have more than `generation_entries` in all, and the sites are more than
 * `generation_batches` batches. Below either, a pass over all the sites is too cheap to repay filling the balls again.
 */
TUNED(generation_entries, 2e6)
TUNED(generation_batches, 5)
/* A batch is the sites that become active in a round: so many for each site to open, and some more. More need fewer
 * rounds, in which each step is dearer. */
TUNED(batch_per_site, 12)
TUNED(batch_extra, 40)

/* Twins are looked for among at least `twin_nodes` customers or candidates, and merged if at most `twin_share` of them
 * are left. Looking takes two sorts, and a list of candidates is slower than none. */
TUNED(twin_nodes, 300)
TUNED(twin_share, 0.9)

/* ---- Heuristics for p sites */

/* The first swap search uses balls if filling them visits fewer nodes than this for each node of the space. Otherwise
 * searches from the sites are cheaper. */
TUNED(swap_ball_visits, 50)
/* Annealing shares frozen balls, and guesses the costs beyond them, if filling the instance's balls visited more nodes
 * than this for each node. Growing each walker's own would then cost more than labelling the network a few times. */
TUNED(frozen_ball_visits, 8)
/* Greedy prices all the sites at once when it has searched from one for every so many customers: the first where
 * pricing takes searches, the second where it takes sweeps. */
TUNED(greedy_searched_customers, 6)
TUNED(greedy_swept_customers, 1000)
/* Customers are first put in so many groups for each site, and at least in `least_groups`. The bound that grouping
 * loses is about in inverse proportion to them, and the time in proportion. */
TUNED(groups_per_site, 300)
TUNED(least_groups, 4000)
/* Groups pay where they have at least this many customers each. */
TUNED(group_customers, 8)
/* Where pricing everyone takes more than this part of the work allowed, a rougher bound comes first. */
TUNED(first_pricing_share, 0.2)

/* ---- Market share and backup */

/* Every live site's catchment is held once they have no more entries than this. Until then candidates are generated. */
TUNED(market_entries, 1.5e7)
/* Without a hierarchy, pricing finds the catchments anyway, and keeps them if they have no more entries than this. */
TUNED(market_kept_entries, 2e8)
/* At 0 no choice is filled up or swapped, and the tree must find the best sites itself. For tests. */
TUNED(market_swaps, 1)

/* ---- Covering */

/* Every customer is made a row at once where balls hold no more sites than this on average, and a site serves no more
 * customers. They then cost little, and many would be needed in the end. */
TUNED(every_row_ball, 64)
/* Rows keep no balls where a walk to the rim of one settles this many nodes, and a scan is swifter. */
TUNED(scanned_ball, 300)
/* The least ticks in a turn of the search for sites, or of that for a bound; 1 or more. Less shares results sooner. */
TUNED(least_turn, 2.5e8)
/* Up to this many pairs of a customer and a candidate within reach, maximal covering is solved as a problem of medians,
 * and a share by the set covering solver alone. */
TUNED(few_pairs, 2e6)
/* With more sites than the first, the medians' methods do better up to the second number of pairs. */
TUNED(many_covering_sites, 300)
TUNED(many_pairs, 2e8)
/* Beyond this many pairs, those two may need too much memory. Only a proof then goes on to them from maximal covering,
 * and to the medians only without a time limit. */
TUNED(tree_pairs, 2e7)
/* Up to this many candidates, a tie is settled by a search of all plans. More would seldom finish. */
TUNED(tie_candidates, 40)
/* Ties are broken by trying every swap where balls fill in this many ticks, and otherwise by moving sites nearby. More
 * ends at a swap optimum on larger problems, later. */
TUNED(tie_ball_ticks, 2e8)

/* ---- Capacities */

/* The first sample has so many candidates for each open site, and some more. A larger sample needs fewer rounds, and
 * makes each slower. */
TUNED(sample_per_site, 6)
TUNED(sample_extra, 40)
/* Candidates are sampled where they are more than `sampling_samples` first samples, and the root over all of them takes
 * more than `sampling_ticks`. */
TUNED(sampling_samples, 4)
TUNED(sampling_ticks, 3e9)
/* Sites are chosen by the linear relaxation from so many customers, if each site has at least so many. With fewer, the
 * stronger bound of 0/1 knapsacks is worth its slower steps. */
TUNED(linear_customers, 2000)
TUNED(linear_district, 25)
/* A sample is first sought on so many groups of customers for each site. More find a better one, later. */
TUNED(sample_groups_per_site, 80)
/* About how often every candidate is priced, for judging whether a hierarchy is worth building. */
TUNED(pricing_rounds, 4)
/* Among many free candidates, shutting one only opens its neighbour, so it is better to split on a customer's trip.
 * That needs more than this many candidates for each open site, and at most this many customers. Opening costs, or
 * larger districts, make sites matter more than any one trip. On the hardest of cpmp01-20 it takes a third of the time.
 */
TUNED(trip_branching_candidates, 4)
TUNED(trip_branching_customers, 50)

/* ---- Proofs for p sites */

/* Subproblems are bounded by the ascent, and not by linear programs, where at most `ascent_sites` are left to open,
 * each has `ascent_customers` or more, and the root's relative gap is above `ascent_gap`. The ascent is cheaper on
 * dense problems, and its bounds are rougher. */
TUNED(ascent_sites, 25)
TUNED(ascent_customers, 15)
TUNED(ascent_gap, 0.002)
/* The ascent cannot be relied on to close a relative gap this small, so linear programs take over. */
TUNED(linear_gap, 1e-4)
/* With more customers than this for each site to open, cuts are dense and odd cycles few, so branching is faster. On
 * TSPLIB, cuts cost time at 130 customers each and saved it at 17. */
TUNED(cut_customers, 50)
/* Cuts slow every subproblem, so they are kept only if they close this part of the gap. */
TUNED(cut_gain, 0.1)
/* Copying the balls pays once the core has at most one in this many of their sites. */
TUNED(narrowing, 3)
/* Generated candidates are branched on, and priced in each branch, while balls over the live ones would have more than
 * `zone_entries`. With more than `zone_sites` to open, so many branches are needed that one large core is quicker. */
TUNED(zone_entries, 3e5)
TUNED(zone_sites, 64)
/* In a cost table, sites near one customer need not be alike, so zones gain little. Tests use them there. */
TUNED(zones_in_tables, 0)
/* From `regional_customers` up, one linear program of them all is slower than rounds of regions. Each of those opens
 * about `region_sites` at first: fewer are solved sooner, and lose more of the bound at their borders. */
TUNED(regional_customers, 20000)
TUNED(region_sites, 150)
/* With this many customers for each site, a tour reaches the next p by the ascent, and with fewer by simplex pivots. */
TUNED(tour_ascent_customers, 50)
/* Up to this many customers, one more program is cheap, so a tour always finds the least lambda. */
TUNED(tour_few_customers, 500)

/* ---- One site. The crossovers on roads were measured on New York. */

/* 0 takes the portable twins of the AVX2 kernels. */
TUNED(vector_kernels, 1)
/* Up to this many candidates are scored by a search each, which saves setting up any bounds. */
TUNED(median_few_candidates, 16)
/* About how many searches landmarks need on roads, and so the customers beyond which they beat a search from each. They
 * need the second number where one-way arcs or few candidates prevent pruning by dominance. */
TUNED(landmark_searches, 80)
TUNED(harder_landmark_searches, 256)
/* On roads, lanes give way to truncated searches once their ball has this many nodes for each lane in use. */
TUNED(lane_nodes, 600)
/* In a small world, simultaneous searches give way to lanes before a ball holds this share of the nodes. */
TUNED(small_ball_share, 1.0 / 32)
/* Searches beat a stored hierarchy's climb to the root for m customers, up to `local_customers`, who are all among the
 * `local_nodes` + `local_visits` / m nodes nearest to one of them. They also win where a cutoff or a utility keeps each
 * search to `local_ball` nodes, unless the balls overlap so much that a sweep shares their work. */
TUNED(local_customers, 48)
TUNED(local_nodes, 160)
TUNED(local_visits, 768)
TUNED(local_ball, 256)
/* Branch and bound takes some 20 kB and 15 microseconds for each customer. Landmarks take about as long as it does for
 * one customer in every `branch_nodes_per_customer` nodes, and far less memory. The other two bound that crossover. */
TUNED(branch_nodes_per_customer, 16)
TUNED(branch_always, 2048)
TUNED(branch_at_most, 32768)
/* Up to this many customers, branch and bound is tried in full before sweeps: to sample those would cost as much. */
TUNED(branch_before_sweeps, 256)
/* A hierarchy is built in memory once searches have cost what building and using it would. Building takes as long as
 * `building_searches` whole searches, and using it `hierarchy_customer_work` for each customer. Less than
 * `building_least_work`, about a tenth of a second, is not worth starting a process for. */
TUNED(building_searches, 100)
TUNED(building_least_work, 1e8)
TUNED(hierarchy_customer_work, 5e4)
/* Enough landmarks are to come to repay that only while so many candidates, or with a radius pieces, are unpruned. */
TUNED(building_candidates, 2000)
TUNED(building_pieces, 4000)
/* With a radius in a small world, simultaneous searches are tried first for up to this many customers. They are many
 * times faster than landmarks if the customers are close together, and wasted if not. */
TUNED(radius_balls, 1024)
/* With a radius, passes through a stored hierarchy beat searches that settle this many nodes for each of its levels. */
TUNED(radius_settled_per_level, 8)
/* With a radius, searches of fewer nodes than this repay neither threads nor building a hierarchy. */
TUNED(radius_large_search, 20000)
