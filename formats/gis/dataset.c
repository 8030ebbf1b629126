#include "formats/gis/dataset.h"

#include "formats/gis/zip.h"
#include "formats/io/text.h"

#include <ctype.h>
#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

/* How much of a file's start is looked at. It has to reach past the comments before KML's first element. */
enum { HEAD_BYTES = 1 << 14 };

enum { SHP, GPKG, FGB, KML, KMZ, GDB, XLSX, ODS, XLS, PARQUET, ARROW, GML, GPX, TAB, MIF, SQLITE, ZIP };
static const GdalDriver DRIVERS[] = {
    [SHP] = {.extension = "shp", .name = "ESRI Shapefile", .count_may_be_stale = true},
    [GPKG] = {.extension = "gpkg", .name = "GPKG", .has_curves = true, .count_may_be_stale = true},
    [FGB] = {.extension = "fgb", .name = "FlatGeobuf", .has_curves = true},
    [KML] = {.extension = "kml", .name = "LIBKML"},
    [KMZ] = {.extension = "kmz", .name = "LIBKML"},
    [GDB] = {.extension = "gdb", .name = "OpenFileGDB", .has_curves = true},
    [XLSX] = {.extension = "xlsx", .name = "XLSX", .has_sheets = true},
    [ODS] = {.extension = "ods", .name = "ODS", .has_sheets = true},
    [XLS] = {.extension = "xls", .name = "XLS", .has_sheets = true},
    [PARQUET] = {.extension = "parquet", .name = "Parquet"},
    [ARROW] = {.extension = "arrow", .name = "Arrow"},
    [GML] = {.extension = "gml", .name = "GML", .has_curves = true},
    [GPX] = {.extension = "gpx", .name = "GPX"},
    [TAB] = {.extension = "tab", .name = "MapInfo File", .count_may_be_stale = true},
    [MIF] = {.extension = "mif", .name = "MapInfo File"},
    [SQLITE] = {.extension = "sqlite", .name = "SQLite", .has_curves = true},
    [ZIP] = {.extension = "zip", .name = NULL}, /* until its members are known */
};

static bool has_suffix(Name name, const char *suffix) {
    return name.length >= strlen(suffix) &&
           names_alike(name_after(name, name.length - strlen(suffix)), name_from(suffix));
}

static Name last_part(Name path) {
    const char *slash = memrchr(path.text, '/', path.length);
    return slash ? name_after(path, (size_t)(slash + 1 - path.text)) : path;
}

static Name without_extension(Name path) {
    const Name last = last_part(path);
    const char *dot = memrchr(last.text, '.', last.length);
    return dot ? (Name){path.text, (size_t)(dot - path.text)} : path;
}

/* NULL unless it is XML for GDAL. The root of GML may be called anything. */
static const GdalDriver *xml_driver(Name start) {
    take_prefix(&start, "\xEF\xBB\xBF");
    start = skip_space(start);
    while (name_starts_with(start, "<?") || name_starts_with(start, "<!"))
        start = take_through(&start, name_starts_with(start, "<!--") ? "-->" : ">") ? skip_space(start) : name_from("");
    const Name root = take_until(&start, " \t\r\n>:");
    if (name_among(root, "<kml <Document")) return &DRIVERS[KML];
    if (name_is(root, "<gpx")) return &DRIVERS[GPX];
    const bool is_gml = name_starts_with(root, "<") && name_contains(take_until(&start, ">"), "opengis.net/gml");
    return is_gml ? &DRIVERS[GML] : NULL;
}

/* A .tab file may also describe a raster, or name other tables to be opened; those are not for GDAL. */
static const GdalDriver *mapinfo_driver(Name start, const char *path) {
    const bool is_table = name_contains(start, "Type NATIVE") && !name_contains(start, "IsSeamless") &&
                          !name_contains(start, "Open Table");
    if (name_starts_with(start, "!table")) return is_table ? &DRIVERS[TAB] : NULL;
    const bool is_text =
        has_suffix(name_from(path), ".mif") && names_alike(take_until(&start, " "), name_from("Version"));
    return is_text ? &DRIVERS[MIF] : NULL;
}

/* A dBase table has no signature, only a version and the date of its last change. */
static bool is_dbase(Name start, const char *path) {
    return has_suffix(name_from(path), ".dbf") && start.length > 32 && (uint8_t)start.text[2] <= 12 &&
           memchr(start.text, 0, 32);
}

static const GdalDriver *driver_for(Input *input, const char *path) {
    enum { APPLICATION_ID_AT = 68 }; /* in an SQLite database: GPKG, GP10 or GP11 */
    const size_t size = input_peek(input, HEAD_BYTES);
    const Name start = {input_bytes(input), MIN(size, HEAD_BYTES)};
    if ((size >= 4 && !memcmp(start.text, "\0\0\x27\x0A", 4)) || is_dbase(start, path)) return &DRIVERS[SHP];
    if (name_starts_with(start, "SQLite format 3") && size > APPLICATION_ID_AT &&
        name_starts_with(name_after(start, APPLICATION_ID_AT), "GP"))
        return &DRIVERS[GPKG];
    if (name_starts_with(start, "SQLite format 3")) return &DRIVERS[SQLITE];
    if (name_starts_with(start, "PAR1") && memchr(start.text, 0, start.length)) return &DRIVERS[PARQUET];
    if (size >= 8 && !memcmp(start.text, "ARROW1\0", 8)) return &DRIVERS[ARROW];
    if (name_starts_with(start, "fgb\3fgb")) return &DRIVERS[FGB];
    if (name_starts_with(start, "PK\3\4")) return &DRIVERS[ZIP];
    if (name_starts_with(start, "\xD0\xCF\x11\xE0")) return &DRIVERS[XLS];
    return name_starts_with(start, "!") || has_suffix(name_from(path), ".mif") ? mapinfo_driver(start, path)
                                                                               : xml_driver(start);
}

uint32_t choose_layer(const char *file, const NameTable *names, LayerChoice choice) {
    if (names->count == 1 && (!choice.name || choice.optional)) return 0;
    const Name wanted = name_from(choice.name ? choice.name : "");
    if (choice.name && names_find(names, wanted) != NO_NODE) return names_find(names, wanted);
    uint32_t alike = 0, alike_count = 0;
    Buffer list = {0};
    for (uint32_t i = 0; i < names->count; i++) {
        const Name name = names_get(names, i);
        buffer_printf(&list, "%s\"%.*s\"", i ? ", " : "", NAME_ARGS(name));
        if (!names_alike(name, wanted) && !names_alike(last_part(name), wanted)) continue;
        alike = i;
        alike_count++;
    }
    if (!names->count) die("%s: has no rows", file);
    if (!choice.name) die("%s: has %u layers; choose one with --layer: %s", file, names->count, buffer_text(&list));
    if (alike_count != 1) die("%s: has no layer \"%s\"; it has %s", file, choice.name, buffer_text(&list));
    buffer_free(&list);
    return alike;
}

static void use_driver(Dataset *dataset, const GdalDriver *driver) {
    dataset->driver = driver;
    dataset->source.size = 0;
    buffer_printf(&dataset->source, "data.%s", driver->extension);
}

static void link_as_source(Dataset *dataset, const char *path) {
    if (!scratch_link(&dataset->scratch, path, buffer_text(&dataset->source)))
        die("%s: cannot open: %s", dataset->file, strerror(ENOENT));
}

static bool link_part(const Dataset *dataset, Name stem, const char *extension) {
    Buffer path = {0}, name = {0};
    buffer_printf(&path, "%.*s.%s", NAME_ARGS(stem), extension);
    buffer_printf(&name, "data.%s", extension);
    bool found = scratch_link(&dataset->scratch, buffer_text(&path), buffer_text(&name));
    for (size_t at = stem.length; at < path.size; at++) path.bytes[at] = (char)toupper((unsigned char)path.bytes[at]);
    found = found || scratch_link(&dataset->scratch, path.bytes, name.bytes);
    buffer_free(&path);
    buffer_free(&name);
    return found;
}

/* The descriptors of the fields end within this much of a dBase table. */
enum { DBASE_HEADER_BYTES = 1 << 16 };

static int open_in_scratch(const Dataset *dataset, const char *name) {
    const int descriptor = openat(dataset->scratch.folder, name, O_RDONLY | O_CLOEXEC);
    if (descriptor < 0) die("%s: cannot open: %s", dataset->file, strerror(errno));
    return descriptor;
}

static void keep_dbase_start(Dataset *dataset) {
    Input *const table = input_from_descriptor(dataset->file, open_in_scratch(dataset, "data.dbf"));
    buffer_add_name(&dataset->dbase_start, input_ahead(table, DBASE_HEADER_BYTES));
    input_close(table);
}

static void link_mapinfo(Dataset *dataset, const char *path) {
    const Name stem = without_extension(name_from(path));
    const bool is_text = dataset->driver == &DRIVERS[MIF];
    link_as_source(dataset, path);
    if (!link_part(dataset, stem, is_text ? "mid" : "dat"))
        die("%s: this MapInfo file needs its .%s file beside it", dataset->file, is_text ? "mid" : "dat");
    link_part(dataset, stem, "map");
    link_part(dataset, stem, "id");
    link_part(dataset, stem, "ind");
    buffer_add_name(&dataset->only_layer, last_part(stem));
}

/* Any of its parts may be named. A .dbf alone is a table. */
static void link_shapefile(Dataset *dataset, const char *path) {
    const Name whole = name_from(path), stem = without_extension(whole);
    use_driver(dataset, &DRIVERS[SHP]);
    const bool has_shapes = link_part(dataset, stem, "shp");
    if (!has_shapes && has_suffix(whole, ".dbf")) {
        dataset->source.size = 0;
        buffer_add_text(&dataset->source, "data.dbf");
    } else if (!has_shapes) {
        link_as_source(dataset, path);
    }
    if (!link_part(dataset, stem, "shx") && !has_suffix(whole, ".dbf"))
        die("%s: a shapefile needs its .shx file beside it", dataset->file);
    if (link_part(dataset, stem, "dbf")) {
        keep_dbase_start(dataset);
    } else {
        complain("%s: there is no .dbf file beside it, so it has no attributes", dataset->file);
    }
    link_part(dataset, stem, "prj");
    link_part(dataset, stem, "cpg");
    buffer_add_name(&dataset->only_layer, last_part(stem));
}

/* The first member that ends so, or an empty name. macOS adds hidden files that start with "._". */
static Name find_member(const NameTable *members, const char *suffix, uint32_t *next) {
    while (*next < members->count) {
        const Name member = names_get(members, (*next)++);
        if (has_suffix(member, suffix) && !name_starts_with(last_part(member), "._")) return member;
    }
    return name_from("");
}

static bool has_member(const NameTable *members, const char *suffix) {
    return find_member(members, suffix, &(uint32_t){0}).length;
}

static Name choose_shapefile(const char *file, const NameTable *members, LayerChoice choice) {
    NameTable stems = {0};
    uint32_t next = 0;
    for (Name member; (member = find_member(members, ".shp", &next)).length;)
        names_add(&stems, without_extension(member));
    const Name stem = names_get(&stems, choose_layer(file, &stems, choice));
    Name member;
    for (next = 0; name_compare(without_extension(member = find_member(members, ".shp", &next)), stem);) continue;
    names_free(&stems);
    return member;
}

/* The one file with that suffix. */
static Name only_member(const char *file, const NameTable *members, const char *suffix) {
    uint32_t next = 0;
    const Name member = find_member(members, suffix, &next);
    if (find_member(members, suffix, &next).length) die("%s: holds more than one data set; unpack it", file);
    return member;
}

static void rename_source(Dataset *dataset, const GdalDriver *driver) {
    use_driver(dataset, driver);
    if (renameat(dataset->scratch.folder, "data.zip", dataset->scratch.folder, buffer_text(&dataset->source)))
        die("%s: cannot rename: %s", dataset->scratch.path.bytes, strerror(errno));
}

/* GDAL looks the member up in the archive, whatever its name holds. */
static void use_member(Dataset *dataset, const GdalDriver *driver, Name member) {
    dataset->driver = driver;
    dataset->source.size = 0;
    buffer_printf(&dataset->source, "/vsizip/{data.zip}/%.*s", NAME_ARGS(member));
}

static void use_geodatabase(Dataset *dataset, Name catalogue) {
    const Name folder = {catalogue.text, catalogue.length - last_part(catalogue).length};
    if (folder.length) {
        use_member(dataset, &DRIVERS[GDB], (Name){folder.text, folder.length - 1});
    } else {
        rename_source(dataset, &(GdalDriver){.extension = "gdb.zip"});
        dataset->driver = &DRIVERS[GDB];
    }
}

static const char GEODATABASE_CATALOGUE[] = "a00000001.gdbtable";

static void open_archive(Dataset *dataset, LayerChoice choice) {
    const char *file = dataset->file;
    NameTable members = {0};
    const int descriptor = open_in_scratch(dataset, "data.zip");
    zip_list_members(descriptor, &members);
    if (has_member(&members, "xl/workbook.xml")) {
        rename_source(dataset, &DRIVERS[XLSX]);
    } else if (has_member(&members, "content.xml") && has_member(&members, "mimetype")) {
        rename_source(dataset, &DRIVERS[ODS]);
    } else if (has_member(&members, ".shp")) {
        const Name member = choose_shapefile(file, &members, choice), stem = without_extension(member);
        use_member(dataset, &DRIVERS[SHP], member);
        buffer_add_name(&dataset->only_layer, stem);
        zip_read_start(descriptor, stem, ".dbf", DBASE_HEADER_BYTES, &dataset->dbase_start);
    } else if (has_member(&members, GEODATABASE_CATALOGUE)) {
        use_geodatabase(dataset, only_member(file, &members, GEODATABASE_CATALOGUE));
    } else if (has_member(&members, ".gpkg")) {
        use_member(dataset, &DRIVERS[GPKG], only_member(file, &members, ".gpkg"));
    } else if (has_member(&members, ".fgb")) {
        use_member(dataset, &DRIVERS[FGB], only_member(file, &members, ".fgb"));
    } else if (has_member(&members, ".kml")) {
        rename_source(dataset, &DRIVERS[KMZ]);
    } else if (has_member(&members, ".gml")) {
        use_member(dataset, &DRIVERS[GML], only_member(file, &members, ".gml"));
    } else {
        die("%s: this zip archive %s; unpack it, or save the sheet as CSV", file,
            members.count ? "is no workbook, and holds no GIS file" : "is damaged or cut off");
    }
    close(descriptor);
    names_free(&members);
}

static void open_folder(Dataset *dataset, const char *path, DIR *folder, LayerChoice choice) {
    NameTable members = {0};
    for (const struct dirent *entry; (entry = readdir(folder));) names_add(&members, name_from(entry->d_name));
    closedir(folder);
    const bool is_geodatabase = has_member(&members, GEODATABASE_CATALOGUE);
    if (!is_geodatabase && !has_member(&members, ".shp")) die("%s: cannot read: %s", path, strerror(EISDIR));
    dataset->scratch = scratch_open(dataset->file);
    if (is_geodatabase) {
        use_driver(dataset, &DRIVERS[GDB]);
        link_as_source(dataset, path);
    } else {
        const Name member = choose_shapefile(dataset->file, &members, choice);
        Buffer shapefile = {0};
        buffer_printf(&shapefile, "%s/%.*s", path, NAME_ARGS(member));
        link_shapefile(dataset, buffer_text(&shapefile));
        buffer_free(&shapefile);
    }
    names_free(&members);
}

/* Whether the bytes are those of a file that can be opened again by its path. */
static bool is_plain_file(const Input *input, const char *path) {
    struct stat status;
    return !input->below && strcmp(path, "-") != 0 && !stat(path, &status) && S_ISREG(status.st_mode) &&
           status.st_nlink;
}

Input *dataset_open(const char *path, const char *file, LayerChoice choice, Dataset *dataset) {
    *dataset = (Dataset){.file = file};
    DIR *const folder = strcmp(path, "-") == 0 ? NULL : opendir(path);
    if (folder) {
        open_folder(dataset, path, folder, choice);
        return NULL;
    }
    Input *const input = input_open(path);
    const GdalDriver *driver = driver_for(input, path);
    if (!driver) return input;
    const bool is_plain = is_plain_file(input, path);
    if (driver == &DRIVERS[SHP] && !is_plain)
        die("%s: a shapefile is several files; name the plain .shp file, or zip them together", file);
    const bool is_mapinfo = driver == &DRIVERS[TAB] || driver == &DRIVERS[MIF];
    if (is_mapinfo && !is_plain) die("%s: a MapInfo table is several files; name the plain .tab or .mif file", file);
    dataset->scratch = scratch_open(file);
    use_driver(dataset, driver);
    if (driver == &DRIVERS[SHP]) {
        link_shapefile(dataset, path);
    } else if (is_mapinfo) {
        link_mapinfo(dataset, path);
    } else if (is_plain) {
        link_as_source(dataset, path);
    } else {
        scratch_save(&dataset->scratch, input, buffer_text(&dataset->source));
    }
    input_close(input);
    if (driver == &DRIVERS[ZIP]) open_archive(dataset, choice);
    return NULL;
}

void dataset_close(Dataset *dataset) {
    scratch_close(&dataset->scratch);
    buffer_free(&dataset->source);
    buffer_free(&dataset->only_layer);
    buffer_free(&dataset->dbase_start);
}
