#include "tools/common/options.h"

#include "formats/io/number.h"
#include "formats/io/output.h"
#include "libcommon/base/threads.h"

#include <ctype.h>
#include <getopt.h>
#include <math.h>
#include <stdlib.h>
#include <unistd.h>

typedef enum { FLAG, TEXT, COUNT, SEED, AMOUNT, SIZE, RANGE, RECORD, ALL, HELP, VERSION } Kind;

typedef struct {
    const char *name;
    char letter;
    Kind kind;
    size_t offset;
    const char *argument, *help;
} Option;

#define AT(member) offsetof(Options, member)

static const Option TABLE[] = {
    {"method", 'a', TEXT, AT(method), "METHOD", "how to solve"},
    {"p", 'p', COUNT, AT(p), "P", "how many sites"},
    {"record", 'e', RECORD, AT(records), "RECORD", "solve this record; may be repeated"},
    {"all", 0, ALL, AT(records), NULL, "solve with every node a customer"},
    {"warm", 0, FLAG, AT(warm), NULL, "start from the record's own sites"},
    {"gap", 0, AMOUNT, AT(gap), "G", "stop at this proven relative gap; 0.01 is 1%"},
    {"min-p", 0, COUNT, AT(min_p), "P", "the fewest sites to answer for"},
    {"max-p", 0, COUNT, AT(max_p), "P", "the most sites to answer for"},
    {"fractional", 0, FLAG, AT(fractional), NULL, "also write the tour's fractional stops"},
    {"threads", 'j', COUNT, AT(threads), "N", "threads to use (default: one for each core)"},
    {"time-limit", 0, AMOUNT, AT(time_limit), "SECONDS", "for each record; the best answer so far is written"},
    {"memory", 0, SIZE, AT(memory), "SIZE", "working memory, as in 500M or 4G (default: half the machine's)"},
    {"seed", 0, SEED, AT(seed), "S", "seed for random choices (default 1)"},
    {"verbose", 'v', FLAG, AT(verbose), NULL, "report each record's work on standard error"},

    {"from", 0, TEXT, AT(from), "FORMAT", "the input's format (default: detect it)"},
    {"to", 0, TEXT, AT(to), "FORMAT", "the output's format"},
    {"output", 'o', TEXT, AT(output), "FILE", "write here, replacing the file only on success"},
    {"directed", 0, FLAG, AT(read.directed), NULL, "edges run one way"},
    {"columns", 0, TEXT, AT(read.columns), "A,B,...", "which columns to read, by name or by number from 1"},
    {"weight", 0, TEXT, AT(read.weight), "COLUMN", "the column of demand weights"},
    {"coords", 0, TEXT, AT(read.coords), "FILE", "coordinates for the nodes"},
    {"largest", 0, FLAG, AT(largest), NULL, "keep only the largest (strongly) connected component"},
    {"round", 0, TEXT, AT(read.round), "RULE", "round distances: floor, nearest, ceil or none"},
    {"join", 0, AMOUNT, AT(read.join), "METRES", "connect lines that pass this close to each other"},
    {"profile", 0, TEXT, AT(read.profile), "WHO", "OpenStreetMap ways for a car (default), bike or foot"},
    {"cost", 0, TEXT, AT(read.cost), "WHAT", "OpenStreetMap edges by length (default) or time"},
    {"info", 0, FLAG, AT(info), NULL, "describe a graph in one JSON line"},
    {"check", 0, FLAG, AT(check), NULL, "verify every block of a graph"},

    {"lengths", 0, RANGE, AT(lengths), "LOW:HIGH", "edge lengths (default 1:1000)"},
    {"count", 'n', COUNT, AT(count), "COUNT", "how many queries"},
    {"customers", 'm', COUNT, AT(customers), "CUSTOMERS", "how many customers in each"},
    {"near", 0, COUNT, AT(near), "K", "draw them from the K nodes nearest a random node"},
    {"hops", 0, COUNT, AT(hops), "K", "the same, by edge count"},
    {"weights", 0, RANGE, AT(weights), "LOW:HIGH", "give them random weights"},
    {"plain", 0, FLAG, AT(plain), NULL, "write plain records, not JSON"},

    {"json", 0, FLAG, AT(json), NULL, "a JSON line for each method"},
    {"each", 0, FLAG, AT(each), NULL, "a JSON line for each answer"},
    {"max", 0, AMOUNT, AT(max_ratio), "RATIO", "exit 1 if any ratio is above this"},
    {"baseline", 0, TEXT, AT(baseline), "METHOD", "measure (cost - best) / (this method's cost - best)"},
    {"svg", 0, TEXT, AT(svg), "FILE", "also draw quality against time"},

    {"id", 0, TEXT, AT(id), "COLUMN", "the column that identifies each row"},
    {"group", 0, TEXT, AT(group), "COLUMN", "write one record for each value of this column"},
    {"candidates", 0, TEXT, AT(candidates), "FILE", "the only places that may be opened"},
    {"fixed", 0, TEXT, AT(fixed), "FILE", "sites that are already open"},
    {"max-snap", 0, AMOUNT, AT(max_snap), "DISTANCE", "how far a point may lie from its node"},
    {"sites", 0, FLAG, AT(sites), NULL, "describe the sites, not the customers"},

    {"help", 'h', HELP, 0, NULL, "show this help"},
    {"version", 0, VERSION, 0, NULL, "show the version"},
};

enum { OPERAND = 1, FIRST_LONG_CODE = 256, HELP_COLUMN = 30 };

void usage_error(const char *format, ...) {
    char message[MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    format_message(message, format, arguments);
    va_end(arguments);
    die("%s (see %s --help)", message, program_name);
}

void refuse_terminal_input(void) {
    if (isatty(STDIN_FILENO)) usage_error("no input: name a file or pipe one in, or give - to type it");
}

Words files_after_graph(const Options *options) {
    if (!options->operands.count) usage_error("no graph given");
    const Words files = {options->operands.items + 1, options->operands.count - 1};
    bool reads_standard_input = !files.count && !options->records.count;
    if (reads_standard_input) refuse_terminal_input();
    for (size_t i = 0; i < files.count; i++) reads_standard_input |= strcmp(files.items[i], "-") == 0;
    if (reads_standard_input && strcmp(options->operands.items[0], "-") == 0)
        usage_error("the graph is on standard input, so the rest must come from elsewhere");
    return files;
}

size_t choose(const char *option, const char *value, const char *const *choices) {
    for (size_t i = 0; choices[i]; i++)
        if (!value || strcmp(value, choices[i]) == 0) return i;
    Buffer list = {0};
    for (size_t i = 0; choices[i]; i++)
        buffer_printf(&list, "%s%s", !i ? "" : choices[i + 1] ? ", " : " or ", choices[i]);
    usage_error("%s takes %s, not \"%s\"", option, buffer_text(&list), value);
}

static bool is_offered(const Program *program, const Option *option) {
    Name rest = name_from(program->options), word;
    while (next_word(&rest, &word))
        if (name_is(word, option->name)) return true;
    return option->kind == HELP || option->kind == VERSION;
}

static void describe_option(Buffer *text, const Option *option) {
    const size_t start = text->size;
    if (option->letter) buffer_printf(text, "  -%c", option->letter);
    if (option->name[1]) buffer_printf(text, "%s--%s", option->letter ? ", " : "      ", option->name);
    if (option->argument) buffer_printf(text, " %s", option->argument);
    buffer_printf(text, "%*s%s\n", MAX(HELP_COLUMN - (int)(text->size - start), 1), "", option->help);
}

static _Noreturn void print_and_exit(Buffer *text) {
    write_lines(text->bytes, text->size);
    buffer_free(text);
    exit(EXIT_ALL_DONE);
}

static _Noreturn void print_help(const Program *program) {
    Buffer text = {0};
    for (const char *form = program->usage; *form;) {
        const size_t length = strcspn(form, "\n");
        buffer_printf(&text, "%s %s %.*s\n", text.size ? "      " : "Usage:", program->name, (int)length, form);
        form += length + (form[length] == '\n');
    }
    buffer_printf(&text, "\n%s\nOptions:\n", program->summary);
    for (const Option *option = TABLE; option < TABLE + COUNT_OF(TABLE); option++)
        if (is_offered(program, option)) describe_option(&text, option);
    buffer_printf(&text, "\nExample:\n%s\nSee %s(1) for the rest.\n", program->example, program->name);
    print_and_exit(&text);
}

static _Noreturn void bad_value(const Option *option, const char *value, const char *wanted) {
    if (option->letter) usage_error("-%c takes %s, not \"%s\"", option->letter, wanted, value);
    usage_error("--%s takes %s, not \"%s\"", option->name, wanted, value);
}

static uint64_t parse_size(const Option *option, const char *value) {
    static const char units[] = "KMGT";
    const size_t digits = strspn(value, "0123456789.");
    const char *suffix = value + digits, *unit = *suffix ? strchr(units, toupper((unsigned char)*suffix)) : NULL;
    if (unit) suffix += suffix[1] == 'i' ? 2 : 1;
    if (toupper((unsigned char)*suffix) == 'B') suffix++;
    double bytes = 0;
    if (*suffix || parse_amount((Name){value, digits}, &bytes)) bad_value(option, value, "a size such as 500M or 4G");
    bytes = ldexp(bytes, unit ? 10 * (int)(unit - units + 1) : 0);
    if (bytes < 1 || bytes > 0x1p62) bad_value(option, value, "a size such as 500M or 4G");
    return (uint64_t)bytes;
}

static Range parse_range(const Option *option, const char *value) {
    const char *colon = strchr(value, ':');
    Range range = {.whole = !strpbrk(value, ".eE"), .given = true};
    if (!colon || parse_amount((Name){value, (size_t)(colon - value)}, &range.low) ||
        parse_amount(name_from(colon + 1), &range.high) || range.low > range.high ||
        (range.whole && range.high > LARGEST_EXACT))
        bad_value(option, value, "LOW:HIGH, with 0 <= LOW <= HIGH");
    return range;
}

static void add_word(Words *words, const char *word) {
    words->items[words->count++] = word;
}

static void apply(const Program *program, const Option *option, const char *value, Options *options) {
    void *const target = (char *)options + option->offset;
    uint64_t *const count = target;
    Buffer text = {0};
    switch (option->kind) {
    case FLAG: *(bool *)target = true; break;
    case TEXT: *(const char **)target = value; break;
    case COUNT:
        if (!parse_count(name_from(value), count) || !*count || *count > UINT32_MAX)
            bad_value(option, value, "a whole number from 1 to 4294967295");
        break;
    case SEED:
        if (!parse_count(name_from(value), count)) bad_value(option, value, "a whole number");
        break;
    case AMOUNT:
        if (parse_amount(name_from(value), target)) bad_value(option, value, "a number from 0 up");
        break;
    case SIZE: *count = parse_size(option, value); break;
    case RANGE: *(Range *)target = parse_range(option, value); break;
    case RECORD: add_word(target, value); break;
    case ALL: add_word(target, "{\"customers\":\"all\"}"); break;
    case HELP: print_help(program);
    case VERSION: buffer_printf(&text, "%s %s\n", program->name, GM_VERSION); print_and_exit(&text);
    }
}

static int code_of(const Option *option) {
    return option->letter ? option->letter : FIRST_LONG_CODE + (int)(option - TABLE);
}

static void list_for_getopt(const Program *program, char *letters, struct option *names) {
    letters = stpcpy(letters, "-:"); /* operands in their place, and no messages of getopt's own */
    for (const Option *option = TABLE; option < TABLE + COUNT_OF(TABLE); option++) {
        if (!is_offered(program, option)) continue;
        if (option->letter) *letters++ = option->letter;
        if (option->letter && option->argument) *letters++ = ':';
        if (option->name[1]) *names++ = (struct option){option->name, option->argument != NULL, NULL, code_of(option)};
    }
}

static void parse(const Program *program, int argc, char **argv, Options *options) {
    char letters[2 * COUNT_OF(TABLE) + 3] = "";
    struct option names[COUNT_OF(TABLE) + 1] = {{0}};
    list_for_getopt(program, letters, names);
    for (int code = 0, word = optind; (code = getopt_long(argc, argv, letters, names, NULL)) != -1; word = optind) {
        if (code == ':') usage_error("%s needs a value", argv[word]);
        if (code == '?') usage_error("unknown option %s", argv[word]);
        if (code == OPERAND) add_word(&options->operands, optarg);
        for (const Option *option = TABLE; option < TABLE + COUNT_OF(TABLE); option++)
            if (code == code_of(option)) apply(program, option, optarg, options);
    }
    while (optind < argc) add_word(&options->operands, argv[optind++]);
}

Options start_program(const Program *program, int argc, char **argv) {
    static const char **words; /* kept for the life of the program */
    program_name = program->name;
    catch_signals(end_between_lines);
    words = NEW(const char *, 2 * (size_t)argc);
    Options options = {.operands = {words, 0},
                       .records = {words + argc, 0},
                       .seed = 1,
                       .time_limit = NAN,
                       .gap = NAN,
                       .read.join = NAN,
                       .max_ratio = NAN,
                       .max_snap = NAN};
    parse(program, argc, argv, &options);
    threads_allow((uint32_t)options.threads);
    return options;
}
