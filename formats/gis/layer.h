/* One layer of a GIS file, or one sheet of a workbook, as a table of text that ogr2ogr writes while we read it. */
#ifndef GM_GIS_LAYER_H
#define GM_GIS_LAYER_H

#include "formats/gis/crs.h"
#include "formats/gis/dataset.h"

typedef struct {
    LayerChoice choice;
    const char *target_crs; /* a layer that states its system is reprojected into this one, unless it is NULL */
    const char *id_columns; /* what the user named as ids, or NULL; a primary key like "fid" comes only if named */
} LayerRequest;

typedef struct {
    bool through_gdal;
    Crs crs; /* as the layer states it; the caller frees it */
} LayerFacts;

/* As input_open(), which it is for any file that is not for GDAL. The input's `has_geometry` tells features from a
 * plain table. "FILE:LAYER" chooses a layer too, where no file has that name. */
Input *layer_open(const char *path, LayerRequest request, LayerFacts *facts);
/* The same rows once more, with their curves not made straight. NULL unless the input is a layer that can have curves.
 * Close the result first. */
Input *layer_again_with_curves(Input *input);

#endif
