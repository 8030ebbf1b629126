/* Reinelt's TSPLIB 95: "KEYWORD : value" lines, then sections of numbers. Coordinates make a points space, and an
 * EXPLICIT matrix a cost table. */
#include "formats/foreign/numeric_lines.h"
#include "libcommon/space/metric.h"

#include <ctype.h>

typedef struct {
    const char *name;
    SpaceKind kind;
    Metric metric;
    Rounding rounding;
} WeightType;

/* GEO's own rule, the whole part plus one, is the ceiling for all but coincident points. */
static const WeightType WEIGHT_TYPES[] = {
    {"EUC_2D", SPACE_POINTS, METRIC_EUCLIDEAN, ROUND_NEAREST}, {"CEIL_2D", SPACE_POINTS, METRIC_EUCLIDEAN, ROUND_CEIL},
    {"MAN_2D", SPACE_POINTS, METRIC_MANHATTAN, ROUND_NEAREST}, {"MAX_2D", SPACE_POINTS, METRIC_MAXIMUM, ROUND_NEAREST},
    {"ATT", SPACE_POINTS, METRIC_TSPLIB_ATT, ROUND_CEIL},      {"GEO", SPACE_POINTS, METRIC_TSPLIB_GEO, ROUND_CEIL},
    {"EXPLICIT", SPACE_COSTS, METRIC_EUCLIDEAN, ROUND_NONE},
};

/* Which entries each row lists. One triangle by columns is the other by rows. */
typedef struct {
    const char *names;
    bool lower, diagonal, upper;
} Shape;

static const Shape SHAPES[] = {
    {"FULL_MATRIX", true, true, true},
    {"UPPER_ROW LOWER_COL", false, false, true},
    {"LOWER_ROW UPPER_COL", true, false, false},
    {"UPPER_DIAG_ROW LOWER_DIAG_COL", false, true, true},
    {"LOWER_DIAG_ROW UPPER_DIAG_COL", true, true, false},
};

typedef struct {
    Text text;
    const ReadOptions *options;
    Draft *draft;
    uint32_t node_count;
    const WeightType *type;
    const Shape *shape;
    bool has_distances, skipping;
} Tsplib;

/* Takes the keyword and any colon off the front of `line`, which leaves the value. */
static Name take_keyword(Name *line) {
    const Name keyword = take_until(line, ": \t");
    *line = trimmed(*line);
    if (take_prefix(line, ":")) *line = trimmed(*line);
    return keyword;
}

Fit detect_tsplib(const Sample *sample) {
    for (Name rest = sample->start, line; sample_line(&rest, &line);) {
        const Name keyword = take_keyword(&line);
        if (name_among(keyword, "DIMENSION EDGE_WEIGHT_TYPE NODE_COORD_SECTION")) return FITS_SURELY;
        if (keyword.length && !name_among(keyword, "NAME TYPE COMMENT CAPACITY")) break;
    }
    return name_among(sample->extension, "tsp atsp vrp") ? FITS_SURELY : FITS_NOT;
}

static void read_weight_type(Tsplib *file, Name value) {
    for (size_t i = 0; i < COUNT_OF(WEIGHT_TYPES); i++)
        if (name_is(value, WEIGHT_TYPES[i].name)) file->type = &WEIGHT_TYPES[i];
    if (!file->type)
        text_die(&file->text,
                 "EDGE_WEIGHT_TYPE \"%.*s\" is none of EUC_2D, CEIL_2D, MAN_2D, MAX_2D, ATT, GEO, EXPLICIT",
                 NAME_ARGS(excerpt(value)));
    Traits *const traits = &file->draft->traits;
    traits->kind = file->type->kind;
    traits->metric = file->type->metric;
    if (traits->kind == SPACE_POINTS)
        traits->rounding = file->options->round ? file->options->rounding : file->type->rounding;
}

static void expect_specification(const Tsplib *file) {
    if (!file->node_count || !file->type)
        text_die(&file->text, "DIMENSION and EDGE_WEIGHT_TYPE must come before this section");
}

static Name next_section_line(Tsplib *file, uint32_t done, const char *what) {
    Name line;
    if (!next_content_line(&file->text, "", &line) || isalpha((unsigned char)*line.text))
        text_die(&file->text, "DIMENSION is %u, but the section ends after %u %s; is the file cut off?",
                 file->node_count, done, what);
    return line;
}

/* DDD.MM is degrees and minutes. */
static double geo_degrees(double value) {
    return trunc(value) + 5 * (value - trunc(value)) / 3;
}

static void read_node_points(Tsplib *file) {
    expect_specification(file);
    for (uint32_t done = 0; done < file->node_count; done++) {
        Name line = next_section_line(file, done, "nodes");
        const Node node = take_node(&file->text, &line, file->node_count, file->draft);
        const double x = take_number(&file->text, &line, "coordinate"),
                     y = take_number(&file->text, &line, "coordinate");
        expect_line_end(&file->text, line);
        if (!isnan(draft_point(file->draft, node).x)) text_die(&file->text, "this node already has coordinates");
        const bool geo = file->type->metric == METRIC_TSPLIB_GEO;
        draft_set_point(file->draft, node, geo ? (Point){geo_degrees(y), geo_degrees(x)} : (Point){x, y});
    }
    file->has_distances |= file->type->kind == SPACE_POINTS;
}

static void read_demands(Tsplib *file) {
    expect_specification(file);
    NameTable seen = {0};
    for (uint32_t done = 0; done < file->node_count; done++) {
        Name line = next_section_line(file, done, "nodes");
        const Node node = take_node(&file->text, &line, file->node_count, file->draft);
        if (names_add(&seen, names_get(&file->draft->names, node)) < done)
            text_die(&file->text, "this node already has a demand");
        draft_set_weight(file->draft, node, take_amount(&file->text, &line, "demand"));
        expect_line_end(&file->text, line);
    }
    names_free(&seen);
}

/* A node serves itself at no cost, whatever large number keeps a tour off the diagonal. */
static void read_distances(Tsplib *file) {
    expect_specification(file);
    const Shape *shape = file->shape;
    if (file->type->kind != SPACE_COSTS || !shape)
        text_die(&file->text, "this section needs EDGE_WEIGHT_TYPE: EXPLICIT and a matrix's EDGE_WEIGHT_FORMAT");
    Name line = {"", 0};
    for (uint32_t row = 1; row <= file->node_count; row++) {
        const Node from = draft_numbered_node(file->draft, row);
        const uint32_t last = shape->upper ? file->node_count : row - !shape->diagonal;
        draft_add_arc(file->draft, from, from, 0);
        for (uint32_t column = shape->lower ? 1 : row + !shape->diagonal; column <= last; column++) {
            if (!line.length) line = next_section_line(file, row - 1, "rows");
            const double cost = round_by(file->options->rounding, take_amount(&file->text, &line, "distance"));
            const Node to = draft_numbered_node(file->draft, column);
            draft_add_arc(file->draft, from, to, cost);
            if (shape->lower != shape->upper) draft_add_arc(file->draft, to, from, cost);
        }
    }
    expect_line_end(&file->text, line);
    file->has_distances = true;
}

static void read_entry(Tsplib *file, Name keyword, Name value) {
    file->skipping = name_among(keyword, "DEPOT_SECTION FIXED_EDGES_SECTION TOUR_SECTION") ||
                     (name_is(keyword, "DISPLAY_DATA_SECTION") && file->draft->coordinates);
    if (file->skipping) return;
    if ((name_is(keyword, "DIMENSION") && file->node_count) || (name_is(keyword, "EDGE_WEIGHT_TYPE") && file->type))
        text_die(&file->text, "%.*s is given twice", NAME_ARGS(keyword));
    if (name_is(keyword, "DIMENSION")) {
        file->node_count = take_node_count(&file->text, &value);
    } else if (name_is(keyword, "EDGE_WEIGHT_TYPE")) {
        read_weight_type(file, value);
    } else if (name_is(keyword, "EDGE_WEIGHT_FORMAT")) {
        for (size_t i = 0; i < COUNT_OF(SHAPES); i++)
            if (name_among(value, SHAPES[i].names)) file->shape = &SHAPES[i];
    } else if (name_among(keyword, "NODE_COORD_SECTION DISPLAY_DATA_SECTION")) {
        read_node_points(file);
    } else if (name_is(keyword, "EDGE_WEIGHT_SECTION")) {
        read_distances(file);
    } else if (name_is(keyword, "DEMAND_SECTION")) {
        read_demands(file);
    } else if (!name_among(keyword, "NAME TYPE COMMENT CAPACITY DISTANCE SERVICE_TIME VEHICLES NODE_COORD_TYPE "
                                    "DISPLAY_DATA_TYPE")) {
        text_die(&file->text, "\"%.*s\" is not a keyword that gm knows", NAME_ARGS(excerpt(keyword)));
    }
}

void read_tsplib(Input *input, const ReadOptions *options, Draft *draft) {
    Tsplib file = {.text = text_from(input), .options = options, .draft = draft};
    for (Name line; next_content_line(&file.text, "", &line) && !name_is(line, "EOF");) {
        if (isalpha((unsigned char)*line.text)) {
            const Name keyword = take_keyword(&line);
            read_entry(&file, keyword, line);
        } else if (!file.skipping) {
            text_die(&file.text, "expected a keyword; does a section hold more than DIMENSION says?");
        }
    }
    if (!file.has_distances) text_die(&file.text, "the file ends without its coordinates or distances; is it cut off?");
    text_close(&file.text);
}
