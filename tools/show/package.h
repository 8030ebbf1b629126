/* Several tables, with or without geometry, in one GeoPackage or workbook. */
#ifndef GM_SHOW_PACKAGE_H
#define GM_SHOW_PACKAGE_H

#include "formats/draw/readable.h"
#include "formats/io/output.h"
#include "tools/show/listing.h"

typedef enum {
    SUMMARY_TABLE,
    COMPARISON_TABLE,
    PLACES_TABLE,
    SITES_TABLE,
    RIVALS_TABLE,
    CUSTOMERS_TABLE,
    GROUPS_TABLE,
    LENGTHS_TABLE,
    ROUTES_TABLE,
    COVERED_TABLE,
    AREAS_TABLE,
    BANDS_TABLE,
    GAINS_TABLE,
    TABLES
} TableId;

typedef struct {
    Listing listing;   /* any sheet; the column of kept geometry is left out of the file */
    const char *shape; /* the type of geometry, as OGR calls it; NULL for none */
    Buffer geometries; /* WKT in the graph's system, a line for each row */
} PackageTable;

/* Start from {0}. */
typedef struct {
    bool is_workbook;
    Figure weight_name;
    PackageTable tables[TABLES];
} Package;

/* Dies unless GDAL is there. */
void package_expect_gdal(const Output *output);
/* Leaves out the tables without rows. */
void package_write(const Package *package, const Space *space, Output *output);

#endif
