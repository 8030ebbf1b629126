/* GDAL's CSV spells a value by the type of its field. This spells it as any other container would. */
#ifndef GM_GIS_FIELDS_H
#define GM_GIS_FIELDS_H

#include "libcommon/space/names.h"

/* Start from {0}. */
typedef struct {
    NameTable padded; /* the names of real fields with a fixed number of decimals, in which 2 is 2.000 */
    Buffer dbase;     /* the letter of each field's type, where the source is a dBase table */
    Buffer columns;   /* what to do with each column; empty where that is nothing */
} FieldTypes;

/* Takes a line of ogrinfo's, which may describe a field. */
void fields_from_ogrinfo(FieldTypes *fields, Name line);
void fields_from_dbase(FieldTypes *fields, Name start);
/* Takes the header of the CSV, whose first column may be the geometry. */
void fields_match(FieldTypes *fields, Name header, bool has_geometry);
/* Appends a row, with its line ending. */
void fields_respell(const FieldTypes *fields, Name row, Buffer *out);
void fields_free(FieldTypes *fields);

#endif
