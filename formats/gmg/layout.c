#include "formats/gmg/layout.h"
#include "formats/gmg/gmg.h"
#include "formats/gmg/optional.h"

enum { DIRECTED = 1, WHOLE_LENGTHS = 2, NUMBERED = 4, COORDINATES = 8, WEIGHTS = 16, ROLES = 32, SCALED = 64 };
enum { ALL_FLAGS = 2 * SCALED - 1 };
enum { FIXED_HEADER_SIZE = 88, SECTION_ENTRY_SIZE = 8, SECTION_IS_REQUIRED = 1, BALANCE_KIND = 9 };
static const char NEEDS_NEWER[] = "it uses a feature of a newer gm; upgrade to open it";
static const char BAD_HEADER[] = "its header is damaged";

static const OptionalSection *const OPTIONAL_SECTIONS[SECTIONS] = {
    [SECTION_NOTES] = &NOTES_SECTION,         [SECTION_STREETS] = &STREETS_SECTION,
    [SECTION_POSITIONS] = &POSITIONS_SECTION, [SECTION_HIERARCHY] = &HIERARCHY_SECTION,
    [SECTION_ATTACHED] = &ATTACHED_SECTION,
};

const OptionalSection *optional_section(Section section) {
    assert(section >= REQUIRED_SECTIONS && section < SECTIONS);
    return OPTIONAL_SECTIONS[section];
}

void put_extent(Buffer *out, Extent extent) {
    put_word(out, extent.member_offset, 8);
    put_word(out, extent.block_offset, 8);
    put_word(out, extent.member_size, 4);
    put_word(out, extent.block_size, 4);
}

Extent get_extent(Cursor *in) {
    Extent extent;
    extent.member_offset = get_word(in, 8);
    extent.block_offset = get_word(in, 8);
    extent.member_size = (uint32_t)get_word(in, 4);
    extent.block_size = (uint32_t)get_word(in, 4);
    return extent;
}

bool has_section(const Traits *traits, Section section) {
    switch (section) {
    case SECTION_ARCS_OUT: return traits->kind != SPACE_POINTS;
    case SECTION_ARCS_IN: return traits->directed;
    case SECTION_NAMES: return !traits->numbered;
    case SECTION_POINTS: return traits->has_coordinates;
    case SECTION_WEIGHTS: return traits->has_weights;
    case SECTION_ROLES: return traits->has_roles;
    default: return true;
    }
}

static uint64_t flags_of(const Traits *traits) {
    return (traits->directed ? DIRECTED : 0U) | (traits->whole_lengths ? WHOLE_LENGTHS : 0U) |
           (traits->numbered ? NUMBERED : 0U) | (traits->has_coordinates ? COORDINATES : 0U) |
           (traits->has_weights ? WEIGHTS : 0U) | (traits->has_roles ? ROLES : 0U) | (traits->scale > 0 ? SCALED : 0U);
}

bool has_optional_sections(const Header *header) {
    for (Section section = REQUIRED_SECTIONS; section < SECTIONS; section++)
        if (header->block_counts[section]) return true;
    return false;
}

static uint64_t kind_of(Section section) {
    return section < REQUIRED_SECTIONS ? section + 1U : optional_section(section)->kind;
}

static void put_section(Buffer *out, uint64_t kind, bool required, uint32_t block_count) {
    put_word(out, kind, 2);
    put_word(out, required ? SECTION_IS_REQUIRED : 0, 2);
    put_word(out, block_count, 4);
}

void put_header(Buffer *out, const Header *header) {
    const Traits *traits = &header->traits;
    uint64_t section_count = has_optional_sections(header); /* the balance */
    for (Section section = 0; section < SECTIONS; section++) section_count += header->block_counts[section] > 0;
    buffer_add(out, GMG_MAGIC, MAGIC_SIZE);
    put_word(out, GMG_VERSION, 4);
    const size_t scale_size = traits->scale > 0 ? sizeof traits->scale : 0;
    put_word(out, FIXED_HEADER_SIZE + section_count * SECTION_ENTRY_SIZE + scale_size + HASH_SIZE, 4);
    put_word(out, traits->kind, 1);
    put_word(out, traits->metric, 1);
    put_word(out, traits->rounding, 1);
    put_word(out, traits->unit, 1);
    put_word(out, flags_of(traits), 4);
    put_word(out, traits->node_count, 4);
    put_word(out, traits->default_p, 4);
    put_word(out, traits->components, 4);
    put_word(out, traits->strong_components, 4);
    put_word(out, traits->arc_count, 8);
    put_word(out, traits->first_number, 8);
    put_double(out, traits->shortest);
    put_double(out, traits->longest);
    put_double(out, traits->usual_length);
    put_word(out, header->block_shift, 4);
    put_word(out, section_count, 4);
    for (Section section = 0; section < SECTIONS; section++)
        if (header->block_counts[section])
            put_section(out, kind_of(section), section < REQUIRED_SECTIONS, header->block_counts[section]);
    if (has_optional_sections(header)) put_section(out, BALANCE_KIND, false, 1);
    if (scale_size) put_double(out, traits->scale);
}

/* False where a value is one that only a later release writes. */
static bool get_traits(Cursor *in, Traits *traits, bool *scaled) {
    traits->kind = (SpaceKind)get_word(in, 1);
    traits->metric = (Metric)get_word(in, 1);
    traits->rounding = (Rounding)get_word(in, 1);
    traits->unit = (Unit)get_word(in, 1);
    const uint64_t flags = get_word(in, 4);
    traits->directed = flags & DIRECTED;
    traits->whole_lengths = flags & WHOLE_LENGTHS;
    traits->numbered = flags & NUMBERED;
    traits->has_coordinates = flags & COORDINATES;
    traits->has_weights = flags & WEIGHTS;
    traits->has_roles = flags & ROLES;
    *scaled = flags & SCALED;
    traits->node_count = (uint32_t)get_word(in, 4);
    traits->default_p = (uint32_t)get_word(in, 4);
    traits->components = (uint32_t)get_word(in, 4);
    traits->strong_components = (uint32_t)get_word(in, 4);
    traits->arc_count = get_word(in, 8);
    traits->first_number = get_word(in, 8);
    traits->shortest = get_double(in);
    traits->longest = get_double(in);
    traits->usual_length = get_double(in);
    return traits->kind < SPACE_KINDS && traits->metric < METRICS && traits->rounding < ROUNDINGS &&
           traits->unit < UNITS && flags <= ALL_FLAGS;
}

static bool makes_sense(const Traits *traits) {
    const bool sizes = traits->node_count && traits->node_count <= MOST_NODES &&
                       traits->arc_count <= 2 * (uint64_t)MOST_EDGES && traits->first_number <= INT64_MAX;
    const bool lengths = traits->shortest >= 0 && traits->shortest <= traits->longest &&
                         traits->longest <= LARGEST_NUMBER && traits->usual_length > 0 &&
                         traits->usual_length <= LARGEST_NUMBER;
    const bool points = traits->kind != SPACE_POINTS || (traits->has_coordinates && !traits->directed);
    return sizes && lengths && points && (traits->kind == SPACE_COSTS || !traits->has_roles);
}

static const char *get_sections(Cursor *in, Header *header) {
    for (uint64_t left = get_word(in, 4); left && !in->failed; left--) {
        const uint64_t kind = get_word(in, 2), flags = get_word(in, 2), block_count = get_word(in, 4);
        Section section = 0;
        while (section < SECTIONS && kind_of(section) != kind) section++;
        if (section == SECTIONS && flags & SECTION_IS_REQUIRED) return NEEDS_NEWER;
        if (section < SECTIONS) {
            if (header->block_counts[section]) return BAD_HEADER;
            header->block_counts[section] = (uint32_t)block_count;
            header->first_block[section] = header->block_count;
        }
        header->block_count += block_count;
    }
    const uint32_t block_count = blocks_for(header->traits.node_count, header->block_shift);
    for (Section section = 0; section < REQUIRED_SECTIONS; section++)
        if (header->block_counts[section] != (has_section(&header->traits, section) ? block_count : 0))
            return BAD_HEADER;
    return in->failed ? BAD_HEADER : NULL;
}

const char *get_header(Cursor *in, Header *header) {
    *header = (Header){0};
    Traits *const traits = &header->traits;
    bool scaled = false;
    if (!get_traits(in, traits, &scaled)) return NEEDS_NEWER;
    header->block_shift = (uint32_t)get_word(in, 4);
    if (!makes_sense(traits) || header->block_shift > MOST_BLOCK_SHIFT) return BAD_HEADER;
    const char *fault = get_sections(in, header);
    if (fault || !scaled) return fault;
    traits->scale = get_double(in);
    const bool fits =
        traits->kind == SPACE_POINTS && traits->scale >= 1 / LARGEST_SCALE && traits->scale <= LARGEST_SCALE;
    return fits && !in->failed ? NULL : BAD_HEADER;
}
