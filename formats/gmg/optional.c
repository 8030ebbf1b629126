#include "formats/gmg/optional.h"

static const OptionalSection *const OPTIONAL_SECTIONS[SECTIONS] = {
    [SECTION_NOTES] = &NOTES_SECTION,         [SECTION_STREETS] = &STREETS_SECTION,
    [SECTION_POSITIONS] = &POSITIONS_SECTION, [SECTION_HIERARCHY] = &HIERARCHY_SECTION,
    [SECTION_ATTACHED] = &ATTACHED_SECTION,
};

const OptionalSection *optional_section(Section section) {
    assert(section >= REQUIRED_SECTIONS && section < SECTIONS);
    return OPTIONAL_SECTIONS[section];
}
