/* Choosing how to divide a branch. */
#ifndef GM_PROOF_SPLIT_H
#define GM_PROOF_SPLIT_H

#include "libcommon/proof/branch.h"

/* How far the bound has risen, for each unit of share, on each side of the splits at one site. */
typedef struct {
    double rise[2];
    uint32_t count[2];
} Experience;

/* One split's effect on one side. */
typedef struct {
    uint32_t site;
    Side side;
    double rise;
} Lesson;

enum { MOST_TRIALS = 8 };

/* What the branches of one round share, and may only read. */
typedef struct {
    const Core *root;
    double level;
    Experience *experience; /* by site */
} Ground;

/* What working on one branch gave. */
typedef struct {
    Branch *children[2]; /* NULL where there is none, or it is no good */
    Lesson lessons[2 * MOST_TRIALS + 1];
    uint32_t lesson_count;
    uint64_t work;
} Yield;

/* Relaxes the branch, whose core this is, and notes the lesson and the work. */
void relax_and_learn(const Ground *ground, Branch *branch, const Core *core, Yield *yield);
void experience_add(Experience *experience, Lesson lesson);

/* Gives children that hold all the good choices of a relaxed branch, whose core this is and is not plain. */
void split_branch(const Ground *ground, const Branch *branch, const Core *core, Yield *yield);

#endif
