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
