/* Parses a command line by the option table. */
#include "formats/io/number.h"
#include "formats/io/output.h"
#include "libcommon/base/threads.h"
#include "libcommon/base/tuning.h"
#include "tools/common/option_table.h"

#include <assert.h>
#include <ctype.h>
#include <getopt.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

/* What getopt_long() returns for an operand, and for the table's first row if that has no letter. */
enum { OPERAND = 1, FIRST_LONG_CODE = 256 };

static _Noreturn void bad_value(const OptionRow *row, const char *value, const char *wanted) {
    if (row->letter) usage_error("-%c takes %s, not \"%s\"", row->letter, wanted, value);
    usage_error("--%s takes %s, not \"%s\"", row->name, wanted, value);
}

static uint64_t parse_size(const OptionRow *row, const char *value) {
    static const char units[] = "KMGT";
    const size_t digits = strspn(value, "0123456789.");
    const char *suffix = value + digits, *unit = *suffix ? strchr(units, toupper((unsigned char)*suffix)) : NULL;
    if (unit) suffix += suffix[1] == 'i' ? 2 : 1;
    if (toupper((unsigned char)*suffix) == 'B') suffix++;
    double bytes = 0;
    const bool is_size = !*suffix && !parse_amount((Name){value, digits}, &bytes);
    bytes = ldexp(bytes, unit ? 10 * (int)(unit - units + 1) : 0);
    if (!is_size || bytes < 1 || bytes > 0x1p62) bad_value(row, value, "a size such as 500M or 4G");
    return (uint64_t)bytes;
}

static Range parse_range(const OptionRow *row, const char *value) {
    const char *colon = strchr(value, ':');
    Range range = {.whole = !strpbrk(value, ".eE")};
    if (!colon || parse_amount((Name){value, (size_t)(colon - value)}, &range.low) ||
        parse_amount(name_from(colon + 1), &range.high) || range.low > range.high ||
        (range.whole && range.high > LARGEST_EXACT))
        bad_value(row, value, "LOW:HIGH, with 0 <= LOW <= HIGH");
    return range;
}

static _Noreturn void out_of_range(const OptionRow *row, const char *value, const char *what) {
    Buffer wanted = {0};
    buffer_printf(&wanted, "%s from %.15g ", what, row->least);
    if (isinf(row->most)) {
        buffer_add_text(&wanted, "up");
    } else {
        buffer_printf(&wanted, "to %.15g", row->most);
    }
    bad_value(row, value, buffer_text(&wanted));
}

static uint32_t parse_bounded_count(const OptionRow *row, const char *value) {
    assert(row->most <= UINT32_MAX);
    uint64_t count = 0;
    if (!parse_count(name_from(value), &count) || (double)count < row->least || (double)count > row->most)
        out_of_range(row, value, "a whole number");
    return (uint32_t)(row->ceiling ? MIN(count, row->ceiling) : count);
}

static double parse_bounded_amount(const OptionRow *row, const char *value) {
    double amount = 0;
    if ((row->is_share ? parse_share : parse_amount)(name_from(value), &amount) || amount < row->least ||
        amount > row->most)
        out_of_range(row, value, "a number");
    return amount;
}

static void add_word(Words *words, const char *word) {
    words->items[words->count++] = word;
}

static void *member_of(Options *options, const OptionRow *row) {
    return (char *)options + row->offset;
}

static void store_field(const OptionRow *row, const char *value, FlagValue *flag) {
    if (flag->text && strcmp(flag->name, row->name) != 0)
        usage_error("give --%s or --%s, which both set \"%s\"; not both", flag->name, row->name,
                    FIELD_TABLE[field_of_option(row)].key);
    *flag = (FlagValue){row->name, value};
}

static void store(const Program *program, const OptionRow *row, const char *value, Options *options) {
    void *const member = member_of(options, row);
    switch (row->kind) {
    case OPTION_FLAG: *(bool *)member = true; break;
    case OPTION_TEXT:
    case OPTION_CHOICE: *(const char **)member = value; break;
    case OPTION_LIST: add_word(member, value); break;
    case OPTION_COUNT: *(uint32_t *)member = parse_bounded_count(row, value); break;
    case OPTION_SEED:
        if (!parse_count(name_from(value), member)) bad_value(row, value, "a whole number");
        break;
    case OPTION_AMOUNT: *(double *)member = parse_bounded_amount(row, value); break;
    case OPTION_SIZE: *(uint64_t *)member = parse_size(row, value); break;
    case OPTION_RANGE: *(Range *)member = parse_range(row, value); break;
    case OPTION_FIELD: store_field(row, value, &options->query.fields[field_of_option(row)]); break;
    case OPTION_HELP: print_help(program);
    case OPTION_VERSION: print_version(program);
    }
}

/* Gives the operands and each list room for `most_words`, and every option its default. */
static Options default_options(const Program *program, size_t most_words) {
    static const char **words; /* kept for the life of the program */
    size_t lists = 1;
    for (size_t i = 0; i < OPTION_ROWS; i++) lists += OPTION_TABLE[i].kind == OPTION_LIST;
    words = NEW(const char *, (lists * most_words));
    Options options = {.operands = {words, 0}};
    for (const OptionRow *row = OPTION_TABLE; row < OPTION_TABLE + OPTION_ROWS; row++) {
        void *const member = member_of(&options, row);
        if (row->kind == OPTION_LIST) *(Words *)member = (Words){words + --lists * most_words, 0};
        if (row->kind == OPTION_AMOUNT) *(double *)member = NAN;
        if (row->by_default && row->kind != OPTION_CHOICE && row->kind != OPTION_FIELD)
            store(program, row, row->by_default, &options);
    }
    return options;
}

static int code_of(const OptionRow *row) {
    return row->letter ? row->letter : FIRST_LONG_CODE + (int)(row - OPTION_TABLE);
}

/* Whether the word is --NAME or --NAME=VALUE. */
static bool spells_out(const char *word, const char *name) {
    return word && strncmp(word, "--", 2) == 0 && name_is((Name){word + 2, strcspn(word + 2, "=")}, name);
}

/* Lists for getopt_long() the options that the next word may be. It takes any unique prefix of a listed name, so one
 * that may not be abbreviated is listed only for a word that spells it out. */
static void list_for_getopt(const Program *program, const char *word, char *letters, struct option *names) {
    const char *abbreviable = abbreviable_options(program);
    letters = stpcpy(letters, "-:"); /* operands in their place, and no messages of getopt's own */
    const bool is_option = word && word[0] == '-';
    for (const OptionRow *row = OPTION_TABLE; is_option && row < OPTION_TABLE + OPTION_ROWS; row++) {
        if (!program_offers(program, row)) continue;
        if (row->letter) *letters++ = row->letter;
        if (row->letter && row->argument) *letters++ = ':';
        if (row->name[1] && (spells_out(word, row->name) || name_among(name_from(row->name), abbreviable)))
            *names++ = (struct option){row->name, row->argument != NULL, NULL, code_of(row)};
    }
    *letters = '\0';
    *names = (struct option){0};
}

/* The last value counts, so that a script can override an earlier one, but the other is not dropped unseen. */
static void note_repeat(const OptionRow *row, const char *earlier, const char *value) {
    if (!earlier || row->kind == OPTION_LIST || strcmp(earlier, value) == 0) return;
    const char letter[] = {row->letter, '\0'};
    complain("%s%s is given twice: \"%s\" counts, and \"%s\" does not", row->letter ? "-" : "--",
             row->letter ? letter : row->name, value, earlier);
}

static void parse(const Program *program, int argc, char **argv, Options *options) {
    char *letters = NEW(char, 2 * OPTION_ROWS + 3);
    struct option *names = NEW(struct option, OPTION_ROWS + 1);
    const char **values = NEW_ZEROED(const char *, OPTION_ROWS);
    for (int code = 0; code != -1;) {
        const char *word = argv[MAX(optind, 1)];
        list_for_getopt(program, word, letters, names);
        code = getopt_long(argc, argv, letters, names, NULL);
        if (code == ':') usage_error("%s needs a value", word);
        if (code == '?') usage_error("unknown option %s", word);
        if (code == OPERAND) add_word(&options->operands, optarg);
        for (const OptionRow *row = OPTION_TABLE; row < OPTION_TABLE + OPTION_ROWS; row++) {
            if (code != code_of(row) || !program_offers(program, row)) continue;
            store(program, row, row->argument ? optarg : row->implied, options);
            if (row->argument) note_repeat(row, values[row - OPTION_TABLE], optarg);
            values[row - OPTION_TABLE] = optarg;
            if (row->kind == OPTION_RANGE) ((Range *)member_of(options, row))->given = true;
        }
    }
    while (optind < argc) add_word(&options->operands, argv[optind++]);
    RELEASE(letters, names, values);
}

size_t option_choice(const char *flag, const char *value) {
    const OptionRow *row = OPTION_TABLE;
    while (row->kind != OPTION_CHOICE || !spells_out(flag, row->name)) {
        row++;
        assert(row < OPTION_TABLE + OPTION_ROWS);
    }
    return choose(flag, value ? value : row->by_default, row->choices);
}

/* A wrong word is reported before any input is read or awaited. */
static void check_field_choices(const QueryFlags *flags) {
    for (FieldId field = 0; field < FIELDS; field++) {
        if (!flags->fields[field].text || !field_choices(field)) continue;
        char option[MESSAGE_SIZE];
        snprintf(option, sizeof option, "--%s", flags->fields[field].name);
        choose(option, flags->fields[field].text, field_choices(field));
    }
}

Options start_program(const Program *program, int argc, char **argv) {
    program_name = program->name;
    catch_signals(end_between_lines);
    Options options = default_options(program, (size_t)argc);
    parse(program, argc, argv, &options);
    check_field_choices(&options.query);
    threads_allow(options.threads);
    tune(getenv("GM_TUNING"));
    return options;
}
