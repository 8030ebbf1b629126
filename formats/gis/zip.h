/* The names in a zip archive, which tell a workbook from a zipped shapefile. Nearly all unpacking is left to GDAL. */
#ifndef GM_GIS_ZIP_H
#define GM_GIS_ZIP_H

#include "libcommon/space/names.h"

/* Adds the names in the central directory, as far as it can be read. */
void zip_list_members(int descriptor, NameTable *members);
/* Appends up to `most` bytes of the member named `stem` and `suffix`, in any letter case, if they can be had. */
void zip_read_start(int descriptor, Name stem, const char *suffix, size_t most, Buffer *out);

#endif
