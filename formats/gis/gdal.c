#include "formats/gis/gdal.h"

#include "formats/io/text.h"

#include <stdlib.h>

Input *gdal_start(Input *below, const char *const *arguments, const char *folder, SubprocessReport *report) {
    /* PROJ may be set up to download grids. Debugging output could crowd an error out of the report. */
    if (setenv("PROJ_NETWORK", "OFF", 1) || setenv("CPL_DEBUG", "OFF", 1) || unsetenv("CPL_LOG")) out_of_memory();
    return input_through(below, &(Subprocess){arguments, GDAL_PACKAGE, folder, report});
}

Buffer gdal_run(const char *file, const char *const *arguments, const char *folder, SubprocessReport *report) {
    Input *const input = gdal_start(input_from_memory(file, "", 0), arguments, folder, report);
    Buffer output = {0};
    buffer_add_name(&output, input_ahead(input, SIZE_MAX));
    buffer_text(&output);
    input_close(input);
    return output;
}

static Name first_line_with(const SubprocessReport *report, const char *prefix) {
    for (Name rest = buffer_name(&report->messages), line; take_first_line(&rest, &line);)
        if (line.length && name_starts_with(line, prefix)) return line;
    return name_from("");
}

void gdal_check(const char *file, SubprocessReport *report) {
    Name message = first_line_with(report, "ERROR");
    if (message.length) die("%s: GDAL cannot read this: %.*s", file, NAME_ARGS(message));
    if (first_line_with(report, "FAILURE").length || first_line_with(report, "ogrinfo failed").length)
        die("%s: GDAL cannot open this; is it damaged or cut off?", file);
    if (report->failed) subprocess_die(file, "GDAL", &report->messages);
    buffer_free(&report->messages);
}

void gdal_pass_warning(const char *file, const SubprocessReport *report) {
    const Name warning = first_line_with(report, "Warning");
    if (warning.length) complain("%s: GDAL says: %.*s", file, NAME_ARGS(warning));
}

/* Each driver has a line like "  ESRI Shapefile -vector- (rw+v): ...". The option -if would be simpler, but GDAL 3.6
 * lacks it. */
Buffer gdal_other_drivers(const char *file, const char *driver) {
    if (!program_is_installed("ogrinfo"))
        die("%s: the format %s is read through GDAL; install the package " GDAL_PACKAGE, file, driver);
    SubprocessReport report = {0};
    Buffer list = gdal_run(file, (const char *[]){"ogrinfo", "--formats", NULL}, "/", &report), others = {0};
    gdal_check(file, &report);
    bool found = false;
    for (Name rest = buffer_name(&list), line; take_first_line(&rest, &line);) {
        const char *end = memmem(line.text, line.length, " -", 2);
        if (!end || !name_starts_with(line, "  ")) continue;
        const Name name = trimmed((Name){line.text, (size_t)(end - line.text)});
        found |= name_is(name, driver);
        if (!name_is(name, driver) && !name_among(name, "CSV Memory MEM"))
            buffer_printf(&others, "%.*s,", NAME_ARGS(name));
    }
    if (!found)
        die("%s: this is in the format %s, and this GDAL lacks the driver for it; save it as CSV or as a GeoPackage, "
            "or put a GDAL that has it first in PATH",
            file, driver);
    buffer_free(&list);
    buffer_text(&others);
    return others;
}
