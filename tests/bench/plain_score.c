/* The p-median's cost among points in the plane, with distances rounded down, sharing no code with gm. Standard input
 * has the number of sites, their numbers from 1, and then x and y of every point. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { MOST_POINTS = 1 << 17 };
static double xs[MOST_POINTS], ys[MOST_POINTS], site_xs[MOST_POINTS], site_ys[MOST_POINTS], sites[MOST_POINTS];

static int read_number(double *number) {
    char word[64], *end = NULL;
    if (scanf("%63s", word) != 1) return 0;
    *number = strtod(word, &end);
    return !*end;
}

int main(void) {
    double p = 0, total = 0;
    size_t count = 0;
    if (!read_number(&p) || p < 1 || p > (double)MOST_POINTS) return 1;
    for (size_t i = 0; i < (size_t)p; i++)
        if (!read_number(&sites[i])) return 1;
    while (count < MOST_POINTS && read_number(&xs[count]) && read_number(&ys[count])) count++;
    for (size_t i = 0; i < (size_t)p; i++) {
        if (sites[i] < 1 || sites[i] > (double)count) return 1;
        site_xs[i] = xs[(size_t)sites[i] - 1];
        site_ys[i] = ys[(size_t)sites[i] - 1];
    }
    for (size_t j = 0; j < count; j++) {
        double least = INFINITY;
        for (size_t i = 0; i < (size_t)p; i++) {
            const double x = xs[j] - site_xs[i], y = ys[j] - site_ys[i], square = x * x + y * y;
            if (square < least) least = square;
        }
        total += floor(sqrt(least));
    }
    return printf("%.0f\n", total) < 0;
}
