/* The rows of tuning.h, which is the file to include. Unless a row says otherwise, its value is about where the two
 * ways took equal time on the problems of `make bench`. */

/* ---- Proofs for p sites */

/* Subproblems are bounded by the ascent, and not by linear programs, where at most `ascent_sites` are left to open,
 * each has `ascent_customers` or more, and the root's relative gap is above `ascent_gap`. The ascent is cheaper on
 * dense problems, and its bounds are rougher. */
TUNED(ascent_sites, 25)
TUNED(ascent_customers, 15)
TUNED(ascent_gap, 0.002)
/* With this many customers for each site, a tour reaches the next p by the ascent, and with fewer by simplex pivots. */
TUNED(tour_ascent_customers, 50)

/* ---- One site. Work is counted in settled nodes, and the crossovers on roads were measured on New York. */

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
 * `local_nodes` + `local_work` / m nodes nearest to one of them. They also win where a cutoff or a utility keeps each
 * search to `local_ball` nodes, unless the balls overlap so much that a sweep shares their work. */
TUNED(local_customers, 48)
TUNED(local_nodes, 160)
TUNED(local_work, 768)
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
TUNED(building_least_work, 2e6)
TUNED(hierarchy_customer_work, 1000)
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
