/* The tables that other programs write. To add one, add a row here and in gm-tables(5). */
#include "formats/io/headings.h"

#include <stdio.h>

#define ARCGIS_TIMES "totaltime totaltrav* totalminu* totaldriv* totalwalk* "
#define ARCGIS_LENGTHS "totaldist* totalleng* totalmile* totalkilo* "
/* Each travel mode has a column of its own, such as Total_TruckTravelTime. */
#define ARCGIS_COSTS ARCGIS_TIMES "total*time total*minutes total*hours total*seconds totaltruc* " ARCGIS_LENGTHS

/* The first row that fits counts. A shapefile cuts headings to ten characters, as in "Destinatio". */
static const Export EXPORTS[] = {
    {"QNEAT3", EXPORT_COSTS, "originid inputid", "destinationid destinatio targetid", "totalcost", "networkco*", NULL},
    {"QNEAT3", EXPORT_COSTS, "originid inputid", "destinationid destinatio targetid", "networkco*", NULL, NULL},
    {"QGIS", EXPORT_COSTS, "inputid", "targetid", "distance", NULL, NULL},
    {"ArcGIS", EXPORT_COSTS, "originoid", "destinationoid", ARCGIS_COSTS " total*", NULL, NULL},
    {"ArcGIS", EXPORT_COSTS, "originid originname", "destinationid destinationname destinatio", ARCGIS_COSTS " total*",
     "destinationrank destinat1 shapeleng*", NULL},
    {"ArcGIS", EXPORT_COSTS, "originid originname", "destinationid destinationname", ARCGIS_COSTS,
     ARCGIS_TIMES ARCGIS_LENGTHS "totaltruc*", NULL},
    {"ArcGIS", EXPORT_COSTS, "infid inputfid", "nearfid", "neardist distance", NULL, NULL},
    {"ORS Tools", EXPORT_COSTS, "fromid", "toid", "durationh", "distkm", NULL},
    {"r5r", EXPORT_COSTS, "fromid", "toid", "traveltimep50 traveltimep*", NULL, NULL},
    {"r5r", EXPORT_COSTS, "fromid", "toid", "totaltime totalduration", "drawnumber nrides segmentduration", NULL},
    {"r5py", EXPORT_TRIPS, "fromid", "toid", "traveltime", NULL, NULL},
    {"Valhalla", EXPORT_TRIPS, "fromindex", "toindex", "time", "distance", NULL},
    {"pgRouting", EXPORT_PATHS, "startvid node", "endvid edge", "aggcost", "pathseq", NULL},
    {"pgRouting", EXPORT_COSTS_BY_PLACE, "startvid", "endvid", "aggcost", NULL, NULL},
    {"pandas", EXPORT_STACKED, "level0", "level1", "0 value", NULL, NULL},
    {"pandas", EXPORT_STACKED, "index", "variable", "value", NULL, NULL},
    {"pandas", EXPORT_STACKED, "unnamed0", "unnamed1", "0", NULL, NULL},

    {"pgRouting", EXPORT_EDGES, "source", "target", "cost costs length lengthm", "reversecost", NULL},
    {"dodgr", EXPORT_ARCS, "fromid vx0", "toid vx1", "d time", "dweighted geomnum", NULL},
    {"osm4routing", EXPORT_ACCESS, "source", "target", "length", "carforward", NULL},
    {"GMNS", EXPORT_EDGES, "fromnodeid", "tonodeid", "length", "directed", "directed"},
    {"GMNS", EXPORT_ARCS, "fromnodeid", "tonodeid", "length", "dirflag", "dirflag"},
    {"TNTP", EXPORT_ARCS, "initnode", "termnode", "length", "freeflowtime", NULL},
    {"AequilibraE", EXPORT_EDGES, "anode", "bnode", "distance", "linkid", "direction"},
    /* Once OSMnx has made a graph undirected, only "from" and "to" keep a street's direction. */
    {"OSMnx", EXPORT_EDGES, "from u", "to v", "length traveltime", "key", "oneway"},
};

/* An empty heading goes by the name that pandas gives it, as in "Unnamed: 0". */
size_t matching_column(const Name *headings, size_t count, const char *keys) {
    size_t best = SIZE_MAX, found = NO_COLUMN;
    for (size_t column = 0; column < count && best; column++) {
        char unnamed[sizeof "unnamed" + DIGITS_SIZE] = "";
        if (!headings[column].length) snprintf(unnamed, sizeof unnamed, "unnamed%zu", column);
        const size_t rank = heading_match(*unnamed ? name_from(unnamed) : headings[column], keys);
        if (rank < best) found = column;
        best = MIN(best, rank);
    }
    return found;
}

static bool has_column(const Name *headings, size_t count, const char *keys) {
    return !keys || matching_column(headings, count, keys) != NO_COLUMN;
}

const Export *find_export(const Name *headings, size_t count) {
    for (const Export *known = EXPORTS; known < EXPORTS + COUNT_OF(EXPORTS); known++)
        if (has_column(headings, count, known->tail) && has_column(headings, count, known->head) &&
            has_column(headings, count, known->cost) && has_column(headings, count, known->mark) &&
            has_column(headings, count, known->ways))
            return known;
    return NULL;
}
