/* A program's command line, parsed. option_table.c defines the options, and each program names those that it takes. */
#ifndef GM_TOOLS_OPTIONS_H
#define GM_TOOLS_OPTIONS_H

#include "formats/foreign/reader.h"
#include "formats/records/stream.h"
#include "libcommon/model/fields.h"

#define GM_VERSION "0.3.0"

/* The value of an option written LOW:HIGH. */
typedef struct {
    double low, high;
    bool whole; /* neither end was written with a point or an exponent */
    bool given; /* on the command line, rather than by default */
} Range;

/* What a flag says of a query field. It stays text until the graph's unit is known. */
typedef struct {
    const char *name, *text; /* as in "within" and "8min"; the text is NULL where no flag was given */
} FlagValue;

typedef struct {
    FlagValue fields[FIELDS];
    double add;
    bool override;
} QueryFlags;

/* The record that --all adds to those of -e, from which its address tells it apart. */
extern const char EVERYONE[];

/* An option that was not given has its default from the table, or else NULL, false, NAN or 0. */
typedef struct {
    Words operands;

    const char *method;
    uint32_t p, threads, min_p, max_p;
    uint64_t seed, memory;
    Words records;
    QueryFlags query;
    double time_limit, gap;
    bool warm, verbose, fractional;

    const char *from, *to, *output;
    ReadOptions read; /* gm-query's --columns, --id and --weight are here too */
    bool largest, index, no_index, info, check;

    uint32_t count, customers, near, hops;
    Range lengths, weights;
    bool plain;

    uint32_t nearest;

    bool json, each;
    double max_ratio;
    const char *baseline, *svg;

    const char *group, *candidates, *fixed, *exclude, *load, *attach, *access, *plan, *rivals, *role, *keep;
    double max_snap;
    bool skip_bad;

    bool close, phases;
    const char *avoid, *noise;
    Words settings;

    bool sites, wide, compare;
    const char *title, *by, *bands;
} Options;

typedef struct {
    const char *name;
    const char *usage;   /* what follows the name; a line for each form */
    const char *summary; /* ends in a newline, as the example does */
    const char *options; /* long names, separated by spaces; "fields" stands for the flags of all query fields */
    const char *example;
} Program;

/* Parses the command line, answering --help and --version itself, and sets up signals, threads and messages. */
Options start_program(const Program *program, int argc, char **argv);

/* Dies with a pointer to --help. */
_Noreturn void usage_error(const char *format, ...) PRINTF_LIKE(1, 2);
/* For a program about to read standard input: a terminal there means that the user wants the usage. */
void refuse_terminal_input(void);
/* The operands after the first, which names a graph. Refuses to read both it and the data from standard input.
 * Where the data is piped in, waits for its first byte or its end, since its writer may first write the graph. */
Words files_after_graph(const Options *options);
/* The records of -e and of those files. Waits likewise where the first file is a pipe. */
RecordStream records_after_graph(const Options *options);
/* The position of `value` in the NULL-ended `choices`, or a usage error that lists them. NULL gives 0. */
size_t choose(const char *option, const char *value, const char *const *choices);
/* The same for an option such as "--round", whose choices and default are in the table. */
size_t option_choice(const char *flag, const char *value);

#endif
