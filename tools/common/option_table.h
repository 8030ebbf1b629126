/* The one table of options. Parsing, defaults, range checks and --help all come from it, so a new option is a row, a
 * member of Options, and its name in each program that takes it. */
#ifndef GM_TOOLS_OPTION_TABLE_H
#define GM_TOOLS_OPTION_TABLE_H

#include "tools/common/options.h"

/* Each kind's type in Options, and what that holds if the option has no default and is not given. */
typedef enum {
    OPTION_FLAG,   /* bool, false */
    OPTION_TEXT,   /* const char *, NULL */
    OPTION_CHOICE, /* const char *, NULL even with a default, which option_choice() applies */
    OPTION_LIST,   /* Words, empty; each use adds one */
    OPTION_COUNT,  /* uint32_t, 0 */
    OPTION_SEED,   /* uint64_t, 0 */
    OPTION_AMOUNT, /* double, NAN */
    OPTION_SIZE,   /* uint64_t bytes, 0 */
    OPTION_RANGE,  /* Range, not `given` */
    OPTION_FIELD,  /* the FlagValue of the query field whose row names the option, with no text */
    OPTION_HELP,
    OPTION_VERSION
} OptionKind;

typedef struct {
    const char *name;
    char letter;          /* 0 for none */
    const char *argument; /* what --help calls the value; NULL if it takes none */
    const char *help;
    OptionKind kind;
    size_t offset; /* of its member in Options */

    const char *by_default;   /* the default, as a user would type it */
    const char *default_rule; /* for --help, where the program works the default out */
    const char *implied;      /* the value of an option that takes none */

    double least, most;         /* the range of a count or an amount, inclusive */
    bool is_share;              /* the amount may be written as a percentage */
    uint32_t ceiling;           /* a count above this is lowered to it, since more can make no difference */
    const char *const *choices; /* ended by NULL */
} OptionRow;

extern const OptionRow OPTION_TABLE[];
extern const size_t OPTION_ROWS;

bool program_offers(const Program *program, const OptionRow *row);
FieldId field_of_option(const OptionRow *row);
/* The words that the flag of a field takes, ended by NULL; or NULL if it is no choice. */
const char *const *field_choices(FieldId field);
/* The options of the program that a unique prefix may stand for, separated by spaces. */
const char *abbreviable_options(const Program *program);

_Noreturn void print_help(const Program *program);
_Noreturn void print_version(const Program *program);

#endif
