/* A GIS file or a workbook, made ready for GDAL. Its content chooses the driver, and GDAL sees it in a private folder
 * under a name of ours, so that the user's name for it cannot become an option or an address. */
#ifndef GM_GIS_DATASET_H
#define GM_GIS_DATASET_H

#include "formats/gis/scratch.h"
#include "libcommon/space/names.h"

typedef struct {
    const char *extension, *name; /* `name` is GDAL's */
    bool has_sheets, has_curves;
    bool count_may_be_stale; /* its stored number of features may include deleted ones */
} GdalDriver;

typedef struct {
    const char *file; /* for messages */
    const GdalDriver *driver;
    ScratchFolder scratch;
    Buffer source;      /* what GDAL opens, when run in that folder */
    Buffer only_layer;  /* a shapefile's own name, which GDAL does not see; otherwise empty */
    Buffer dbase_start; /* of a shapefile's table */
} Dataset;

/* Which layer is wanted. */
typedef struct {
    const char *name; /* NULL for the only one */
    bool optional;    /* the only one will do, whatever its name */
} LayerChoice;

/* The path may be "-" or a folder. Returns the file's bytes if it is not for GDAL, and else fills in the dataset and
 * returns NULL. Where a folder or an archive holds several shapefiles, it takes the chosen one. */
Input *dataset_open(const char *path, const char *file, LayerChoice choice, Dataset *dataset);
void dataset_close(Dataset *dataset);

/* The number of the chosen name. Dies with a list of them where the choice is missing or fits none. */
uint32_t choose_layer(const char *file, const NameTable *names, LayerChoice choice);

#endif
