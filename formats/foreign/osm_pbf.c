/* OpenStreetMap's PBF: a run of blobs, each a 4-byte size, an envelope and a block that zlib may have compressed. */
#include "formats/foreign/osm.h"

#include <math.h>
#include <pbf.pb-c.h>
#include <zlib.h>

/* In bytes. The first two are the format's own limits, and the last is ours, on the memory for one unpacked blob. */
enum { LARGEST_ENVELOPE = 64 << 10, LARGEST_BLOB = 32 << 20, LARGEST_UNPACKED = 512 << 20 };
enum {
    SIZE_BYTES = 4,       /* of the big-endian size before each envelope */
    SLAB_BYTES = 1 << 20, /* the least that the arena allocates at a time */
    FIELD_SHIFT = 3,      /* a protocol buffer's tag has the field's number above three bits of type */
    WAYS_FIELD = 3,       /* the number of Group.ways; the fields before it hold nodes */
};
static const double NANODEGREES = 1e9;
static const Point DELETED = {NAN, NAN};

/* What protobuf-c unpacks from a blob is freed all at once, and cannot grow without bound. */
typedef struct {
    void **slabs;
    size_t slab_count, slab_room, total;
    char *next;
    size_t left;
} Arena;

typedef struct {
    Input *input;
    OsmMap *map;
    unsigned long long offset; /* in the file, of the current blob */
    Arena arena;
    const Pbf__Block *block;
    const Pbf__Strings *strings; /* unpacked at the first tag */
    uint8_t *tag_of;             /* for each of `strings`, its Tag plus 1, or 0 until it is met as a key */
    bool has_history;
    unsigned long long unknown_blobs;
} Pbf;

bool starts_like_pbf(Name start) {
    return start.length > SIZE_BYTES && !start.text[0] && !start.text[1] &&
           name_starts_with(name_after(start, SIZE_BYTES), "\n\tOSMHeader");
}

static _Noreturn void die_in_block(const Pbf *file, const char *cause) {
    die("%s: the PBF block at byte %llu %s", file->input->name, file->offset, cause);
}

static void *take_memory(void *context, size_t size) {
    Pbf *const file = context;
    Arena *const arena = &file->arena;
    if (size > LARGEST_UNPACKED - arena->total) die_in_block(file, "unpacks to more than the limit of 512 MiB");
    size = (size + sizeof(uint64_t) - 1) / sizeof(uint64_t) * sizeof(uint64_t);
    arena->total += size;
    if (size >= arena->left) {
        RESERVE(arena->slabs, arena->slab_room, arena->slab_count + 1);
        arena->left = MAX(size, SLAB_BYTES);
        arena->slabs[arena->slab_count++] = arena->next = NEW(char, arena->left);
    }
    arena->left -= size;
    arena->next += size;
    return arena->next - size;
}

static void keep_memory(void *context, void *memory) {
    (void)context, (void)memory;
}

static void arena_free(Arena *arena) {
    for (size_t i = 0; i < arena->slab_count; i++) release(arena->slabs[i]);
    release(arena->slabs);
    *arena = (Arena){0};
}

static void *unpack(Pbf *file, const ProtobufCMessageDescriptor *type, ProtobufCBinaryData bytes) {
    ProtobufCAllocator allocator = {take_memory, keep_memory, file};
    void *message =
        protobuf_c_message_unpack(type, &allocator, bytes.len, bytes.len ? bytes.data : (const uint8_t *)"");
    if (!message) die_in_block(file, "is damaged");
    return message;
}

static Name name_of(ProtobufCBinaryData bytes) {
    return (Name){bytes.len ? (const char *)bytes.data : "", bytes.len};
}

/* Valid until the next call. */
static ProtobufCBinaryData take_bytes(Pbf *file, size_t size) {
    if (input_peek(file->input, size) < size) die_in_block(file, "is cut off");
    const ProtobufCBinaryData bytes = {size, (uint8_t *)input_bytes(file->input)};
    input_consume(file->input, size);
    return bytes;
}

static ProtobufCBinaryData blob_contents(Pbf *file, ProtobufCBinaryData packed) {
    const Pbf__Blob *blob = unpack(file, &pbf__blob__descriptor, packed);
    if (blob->has_raw) return blob->raw;
    if (!blob->has_zlib) die_in_block(file, "is not compressed with zlib; rewrite the file with osmium cat");
    if (blob->raw_size < 0 || blob->raw_size > LARGEST_BLOB)
        die_in_block(file, "inflates to more than the limit of 32 MiB");
    uLongf size = (uLongf)blob->raw_size;
    uint8_t *bytes = take_memory(file, size);
    const int status = uncompress(bytes, &size, blob->zlib.data, blob->zlib.len);
    if (status == Z_MEM_ERROR) out_of_memory();
    if (status != Z_OK || size != (uLongf)blob->raw_size) die_in_block(file, "is damaged");
    return (ProtobufCBinaryData){size, bytes};
}

static void check_header(Pbf *file, const Pbf__Header *header) {
    for (size_t i = 0; i < header->n_required_features; i++) {
        const Name feature = name_of(header->required_features[i]);
        file->has_history |= name_is(feature, "HistoricalInformation");
        if (!name_among(feature, "OsmSchema-V0.6 DenseNodes HistoricalInformation LocationsOnWays"))
            die("%s: this PBF file needs \"%.*s\", which gm does not read", file->input->name,
                NAME_ARGS(excerpt(feature)));
    }
}

static void undo_delta_coding(const Pbf *file, int64_t *deltas, size_t count) {
    for (size_t i = 1; i < count; i++)
        if (__builtin_add_overflow(deltas[i - 1], deltas[i], &deltas[i])) die_in_block(file, "is damaged");
}

static Point point_at(const Pbf *file, int64_t lon, int64_t lat) {
    const Pbf__Block *block = file->block;
    return (Point){((double)block->lon_offset + (double)lon * block->granularity) / NANODEGREES,
                   ((double)block->lat_offset + (double)lat * block->granularity) / NANODEGREES};
}

static Name string_at(Pbf *file, uint32_t index) {
    if (!file->strings) {
        file->strings = unpack(file, &pbf__strings__descriptor, file->block->strings);
        file->tag_of = memset(take_memory(file, file->strings->n_items), 0, file->strings->n_items);
    }
    if (index >= file->strings->n_items) die_in_block(file, "is damaged");
    return name_of(file->strings->items[index]);
}

static Tag tag_at(Pbf *file, uint32_t index) {
    const Name key = string_at(file, index);
    if (!file->tag_of[index]) file->tag_of[index] = (uint8_t)(osm_tag(key) + 1);
    return (Tag)(file->tag_of[index] - 1);
}

/* The tags of a node or way: every `stride`th of the keys and of the values. */
typedef struct {
    const uint32_t *keys, *values;
    size_t count, stride;
} PbfTags;

/* The last of `tags` takes all other keys. */
static void read_tags(Pbf *file, PbfTags source, Name tags[TAGS + 1]) {
    memset(tags, 0, (TAGS + 1) * sizeof *tags);
    for (size_t i = 0; i < source.count; i++)
        tags[tag_at(file, source.keys[i * source.stride])] = string_at(file, source.values[i * source.stride]);
}

static void add_node(Pbf *file, int64_t id, Point point, PbfTags source) {
    bool matters = false;
    for (size_t i = 0; i < source.count; i++) {
        const Tag tag = tag_at(file, source.keys[i * source.stride]);
        matters |= tag == TAG_BARRIER || (tag == TAG_HIGHWAY && wants_delays(file->map));
    }
    Name tags[TAGS + 1];
    if (matters) read_tags(file, source, tags);
    osm_add_node(file->map, id, point, matters ? tags : NULL);
}

static void read_node(Pbf *file, const Pbf__Node *node) {
    if (node->n_keys != node->n_values) die_in_block(file, "is damaged");
    const Pbf__Info *info = file->has_history ? unpack(file, &pbf__info__descriptor, node->info) : NULL;
    add_node(file, node->id, info && !info->visible ? DELETED : point_at(file, node->lon, node->lat),
             (PbfTags){node->keys, node->values, node->n_keys, 1});
}

/* The tags of the node that starts at `*at`, which moves on to the next. */
static PbfTags next_dense_tags(const Pbf *file, const Pbf__DenseNodes *dense, size_t *at) {
    if (*at >= dense->n_tags) return (PbfTags){0};
    PbfTags tags = {dense->tags + *at, dense->tags + *at + 1, 0, 2};
    for (; *at < dense->n_tags && dense->tags[*at]; *at += 2) tags.count++;
    if ((*at)++ > dense->n_tags) die_in_block(file, "is damaged");
    return tags;
}

static void read_dense_nodes(Pbf *file, const Pbf__DenseNodes *dense) {
    if (dense->n_lats != dense->n_ids || dense->n_lons != dense->n_ids) die_in_block(file, "is damaged");
    undo_delta_coding(file, dense->ids, dense->n_ids);
    undo_delta_coding(file, dense->lons, dense->n_ids);
    undo_delta_coding(file, dense->lats, dense->n_ids);
    const Pbf__DenseInfo *info = file->has_history ? unpack(file, &pbf__dense_info__descriptor, dense->info) : NULL;
    for (size_t i = 0, at = 0; i < dense->n_ids; i++) {
        const bool deleted = info && i < info->n_visible && !info->visible[i];
        add_node(file, dense->ids[i], deleted ? DELETED : point_at(file, dense->lons[i], dense->lats[i]),
                 next_dense_tags(file, dense, &at));
    }
}

/* NULL where the way carries none. */
static const Point *points_on(Pbf *file, const Pbf__Way *way) {
    if (!way->n_lats && !way->n_lons) return NULL;
    if (way->n_lats != way->n_refs || way->n_lons != way->n_refs) die_in_block(file, "is damaged");
    undo_delta_coding(file, way->lons, way->n_refs);
    undo_delta_coding(file, way->lats, way->n_refs);
    Point *points = take_memory(file, way->n_refs * sizeof *points);
    for (size_t i = 0; i < way->n_refs; i++) points[i] = point_at(file, way->lons[i], way->lats[i]);
    return points;
}

static void read_way(Pbf *file, const Pbf__Way *way) {
    if (way->n_keys != way->n_values) die_in_block(file, "is damaged");
    const Pbf__Info *info = unpack(file, &pbf__info__descriptor, way->info);
    Name tags[TAGS + 1];
    read_tags(file, (PbfTags){way->keys, way->values, info->visible ? way->n_keys : 0, 1}, tags);
    undo_delta_coding(file, way->refs, way->n_refs);
    osm_add_way(file->map, &(SourceWay){way->id, (uint64_t)MAX(info->version, 0), tags, way->refs, points_on(file, way),
                                        info->visible ? way->n_refs : 0});
}

/* A group holds one kind of thing, so its first field tells whether this pass needs it. */
static void read_group(Pbf *file, ProtobufCBinaryData bytes) {
    const int field = bytes.len ? bytes.data[0] >> FIELD_SHIFT : 0;
    if (field && field < WAYS_FIELD && file->map->wants_nodes) {
        const Pbf__Group *group = unpack(file, &pbf__group__descriptor, bytes);
        for (size_t i = 0; i < group->n_nodes; i++) read_node(file, group->nodes[i]);
        if (group->dense) read_dense_nodes(file, group->dense);
    } else if (field == WAYS_FIELD && file->map->wants_ways) {
        const Pbf__Group *group = unpack(file, &pbf__group__descriptor, bytes);
        for (size_t i = 0; i < group->n_ways; i++) read_way(file, group->ways[i]);
    }
}

static void read_blob(Pbf *file) {
    const uint8_t *head = take_bytes(file, SIZE_BYTES).data;
    size_t size = 0;
    for (size_t at = 0; at < SIZE_BYTES; at++) size = size << 8 | head[at];
    if (size > LARGEST_ENVELOPE) die_in_block(file, "is damaged");
    const Pbf__Envelope *envelope = unpack(file, &pbf__envelope__descriptor, take_bytes(file, size));
    if (envelope->blob_size < 0 || envelope->blob_size > LARGEST_BLOB)
        die_in_block(file, "is larger than the limit of 32 MiB");
    const ProtobufCBinaryData blob = take_bytes(file, (size_t)envelope->blob_size);
    if (name_is(name_of(envelope->type), "OSMHeader")) {
        check_header(file, unpack(file, &pbf__header__descriptor, blob_contents(file, blob)));
    } else if (name_is(name_of(envelope->type), "OSMData")) {
        file->block = unpack(file, &pbf__block__descriptor, blob_contents(file, blob));
        file->strings = NULL;
        for (size_t i = 0; i < file->block->n_groups; i++) read_group(file, file->block->groups[i]);
    } else {
        file->unknown_blobs++;
    }
    file->offset += SIZE_BYTES + size + (size_t)envelope->blob_size;
    arena_free(&file->arena);
}

void osm_read_pbf(Input *input, OsmMap *map) {
    Pbf file = {.input = input, .map = map};
    map->nodes_have_versions = true;
    while (input_peek(input, 1)) read_blob(&file);
    /* The format asks readers to skip these, but a damaged type looks just the same. */
    if (file.unknown_blobs && map->wants_ways)
        complain("%s: skipped %llu PBF block%s of an unknown type", input->name, file.unknown_blobs,
                 file.unknown_blobs == 1 ? "" : "s");
    input_close(input);
}
