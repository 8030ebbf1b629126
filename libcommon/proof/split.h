/* Choosing how to divide a branch. */
#ifndef GM_PROOF_SPLIT_H
#define GM_PROOF_SPLIT_H

#include "libcommon/base/threads.h"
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
    bool roomy;             /* there is memory for every thread to work on a branch */
} Ground;

/* What working on one branch gave. */
typedef struct {
    Branch *children[2]; /* NULL where there is none, or it is no good */
    Lesson lessons[2 * MOST_TRIALS + 1];
    uint32_t lesson_count;
    uint64_t work;
} Yield;

/* As parallel_for(). But where memory is tight the tasks take turns, so that which of them runs short does not depend
 * on the threads. */
void ground_for(const Ground *ground, size_t count, Task *task, void *context);

/* Notes the lesson and the work of a branch that has just been relaxed. */
void learn_from(const Ground *ground, const Branch *branch, Yield *yield);
void experience_add(Experience *experience, Lesson lesson);

/* Gives children that hold all the good choices of a relaxed branch, whose core this is and is not plain. */
void split_branch(const Ground *ground, const Branch *branch, const Core *core, Yield *yield);

#endif
