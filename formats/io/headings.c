#include "formats/io/headings.h"

#include "formats/io/folding.h"
#include "formats/io/text.h"

#include <assert.h>
#include <ctype.h>

/* Bytes. No usual heading is longer, and of a longer one only the start can match. */
enum { LONGEST_KEY = 64 };

/* Keys for heading_match(), the most usual first. */
static const char *const USUAL[COLUMN_KINDS] = {
    [COLUMN_LONGITUDE] = "longitude lon long lng londeg longitudedeg decimallongitude",
    [COLUMN_LATITUDE] = "latitude lat latdeg latitudedeg decimallatitude",
    [COLUMN_X] = "x xcoord xcoordinate coordx pointx easting",
    [COLUMN_Y] = "y ycoord ycoordinate coordy pointy northing",
    [COLUMN_OTHER_LONGITUDE] =
        "intptlon* centlon* langengrad laengengrad geolange geografischelange geographischelange "
        "lange laenge longitud longitudine lengtegraad langdegrad længdegrad lengdegrad longitut "
        "pituusaste długosc długoscgeograficzna zemepisnadelka hosszusag boylam bujur долгота "
        "довгота 经度 經度 経度 경도 xlong xwgs84 wgs84x",
    [COLUMN_OTHER_LATITUDE] = "intptlat* centlat* breitengrad geobreite geografischebreite geographischebreite breite "
                              "latitud latitudine breedtegraad breddegrad leveysaste szerokosc szerokoscgeograficzna "
                              "zemepisnasirka szelesseg enlem lintang широта 纬度 緯度 위도 ylat ywgs84 wgs84y",
    [COLUMN_OTHER_X] = "rechtswert ostwert xkoordinate xkoord coordenadax coordonneex coordinatax xcoordinaat "
                       "centroidx utmx xutm",
    [COLUMN_OTHER_Y] = "hochwert nordwert ykoordinate ykoord coordenaday coordonneey coordinatay ycoordinaat "
                       "centroidy utmy yutm",
    [COLUMN_GEOMETRY] =
        "wkt geometry geom thegeom wktgeom latlon latlng latlong latitudelongitude lonlat lnglat longlat "
        "longitudelatitude xy coordinates coords geopoint geopoint2d geolocation gps koordinaten "
        "coordonnees coordenadas",
    [COLUMN_NODE] = "node nodeid nodename vertex vertexid osmid",
    [COLUMN_LABEL] = "id name label code key objectid fid",
    [COLUMN_OTHER_LABEL] = "geoid geoid20 geoid10 nom nombre nome naam navn namn nazwa bezeichnung название 名称",
    [COLUMN_DEMAND] = "demand weight weights population people",
    [COLUMN_TAIL] =
        "u from source src tail start origin fromnode fromnodeid fromid sourceid startnode startid originid "
        "node1 initnode fnode originname orig origid",
    [COLUMN_HEAD] = "v to target dst dest head end destination tonode tonodeid toid targetid endnode endid "
                    "destinationid node2 termnode tnode destinationname destid",
    [COLUMN_LENGTH] = "length distance dist len cost totalcost weight time traveltime duration lengthm distancem "
                      "lengthkm distancekm metres meters km miles minutes seconds shapelength shapeleng w",
    [COLUMN_CUSTOMER] = "customer customerid customername client clientid demandpoint demandid",
    [COLUMN_SITE] = "site siteid sitename facility facilityid facilityname store depot warehouse candidate",
    [COLUMN_ONEWAY] = "oneway isoneway onewaycode directed isdirected direction dir dirflag dirtravel traveldir "
                      "traveldirection trafdir trafficdirection flowdir einbahn einbahnstrasse richtung fahrtrichtung "
                      "sens sensunique sentido sensounico rijrichting",
    [COLUMN_TWO_WAY] = "twoway istwoway bidirectional isbidirectional bothways undirected",
    [COLUMN_REVERSE_LENGTH] = "reversecost* reverselength* revcost rcost costreverse backwardcost costbackward "
                              "reversetime reversedistance tfminutes tfcost",
    [COLUMN_DRAWN_LENGTH] = "shapelength shapeleng",
    [COLUMN_COST_WORD] = "length distance dist cost time duration minutes mins seconds secs hours km kilometers "
                         "kilometres miles metres meters traveltime drivetime walktime",
    [COLUMN_NOT_COST_WORD] = "speed per h departure arrival start end fixed opening reverse rev backward rank id",
    [COLUMN_NETWORK_END] = "u v source src target dst tail head node node1 node2 vertex fnode tnode",
    [COLUMN_TRIP_END] = "origin* orig origid destination* destid origen origine origem destino destinazione",
    [COLUMN_HEIGHT] = "z zcoord zcoordinate coordz pointz elevation elev altitude alt height depth hohe hoehe",
    [COLUMN_CAPACITY] = "capacity capacities sitecapacity maxcapacity supply kapazitat kapazitaet capacite capacidad",
    [COLUMN_SITE_COST] = "fixedcost fixedcosts sitecost openingcost setupcost",
    [COLUMN_REMARKS] = "remark remarks note notes comment comments description bemerkung bemerkungen kommentar "
                       "remarque remarques commentaire observaciones opmerking",
    [COLUMN_SUM] = "total totals sum grandtotal rowtotal columntotal summe gesamt gesamtergebnis totaal totale somme "
                   "suma итого 合计 合計",
    [COLUMN_STATISTIC] = "average avg mean median minimum maximum mittelwert moyenne",
    [COLUMN_AMOUNT_WORD] =
        "household* hh pop population* residents inhabitants people persons demand demands weight "
        "weights orders volume quantity qty units tons tonnes pallets visits patients pupils students "
        "employees sales revenue income rent lease price cost costs capacity supply size count rank "
        "min max minimum maximum average avg mean median stdev std nearest closest shortest lowest "
        "cheapest total subtotal sum id zip postcode einwohner* haushalte bedarf nachfrage menge miete "
        "kosten fixkosten habitants menages demande loyer habitantes poblacion demanda populacao",
    [COLUMN_SUPPLIER_WORD] =
        "site sites facility facilities candidate candidates warehouse* whse wh depot* plant plants "
        "factory factories dc dcs hub hubs supplier* clinic clinics hospital hospitals lager werk "
        "standort* entrepot* usine* almacen* planta plantas",
    [COLUMN_OUTLET_WORD] = "store stores shop shops retailer* outlet* branch branches school schools filiale* magasin* "
                           "tienda*",
    [COLUMN_SERVED_WORD] = "customer* cust client* demand consumer* market markets patient* tract tracts neighborhood* "
                           "neighbourhood* kunde*",
};

/* A unit in brackets may follow the heading. */
static Name key_of(Name heading, char letters[LONGEST_KEY]) {
    size_t length = 0, kept = 0;
    bool is_ascii = true;
    for (; length < heading.length && heading.text[length] != '(' && heading.text[length] != '['; length++)
        is_ascii &= (unsigned char)heading.text[length] < 0x80;
    Buffer folded = {0};
    const Name text =
        is_ascii ? (Name){heading.text, length} : fold_name((Name){heading.text, length}, DROP_ACCENTS, &folded);
    for (size_t at = 0; at < text.length && kept < LONGEST_KEY; at++) {
        const unsigned char c = (unsigned char)text.text[at];
        if (!isspace(c) && !strchr("_-.,/:", c)) letters[kept++] = (char)tolower(c);
    }
    buffer_free(&folded);
    return (Name){letters, kept};
}

static bool fits_pattern(Name key, Name pattern) {
    const char *star = memchr(pattern.text, '*', pattern.length);
    if (!star) return key.length == pattern.length && memcmp(key.text, pattern.text, key.length) == 0;
    const size_t before = (size_t)(star - pattern.text), after = pattern.length - before - 1;
    return key.length >= before + after && memcmp(key.text, pattern.text, before) == 0 &&
           memcmp(key.text + key.length - after, star + 1, after) == 0;
}

size_t heading_match(Name heading, const char *keys) {
    char letters[LONGEST_KEY];
    const Name key = key_of(heading, letters);
    Name rest = name_from(keys), word;
    for (size_t rank = 0; key.length && next_word(&rest, &word); rank++)
        if (*word.text == *key.text && fits_pattern(key, word)) return rank;
    return SIZE_MAX;
}

size_t heading_rank(Name heading, ColumnKind kind) {
    assert(kind < COLUMN_KINDS);
    return heading_match(heading, USUAL[kind]);
}

bool heading_is(Name heading, ColumnKind kind) {
    return heading_rank(heading, kind) != SIZE_MAX;
}

bool heading_has_key(Name heading, const char *keys) {
    const unsigned char *text = (const unsigned char *)heading.text;
    for (size_t start = 0, end = 0; start < heading.length; start = end += end == start) {
        while (end < heading.length && isalpha(text[end]) &&
               !(end > start && isupper(text[end]) && islower(text[end - 1])))
            end++;
        if (end > start && heading_match((Name){heading.text + start, end - start}, keys) != SIZE_MAX) return true;
    }
    return heading_match(heading, keys) != SIZE_MAX;
}

bool heading_has_word(Name heading, ColumnKind kind) {
    return heading_has_key(heading, USUAL[kind]);
}

/* From the likeliest weights to the least likely: TOT_POP, orders, sales, and then ALAND, year or pop_density. */
WeightLikelihood weight_likelihood(Name heading) {
    if (heading_has_key(
            heading,
            "aland* awater* area* shape* sqmi sqkm km ha perimeter length density rank per pct percent share rate "
            "ratio mean median avg year zip* postcode fips statefp* countyfp* tract* no id code name elev*"))
        return WEIGHTS_UNLIKELY;
    if (heading_has_word(heading, COLUMN_DEMAND) ||
        heading_has_key(heading, "pop population* poptot* totpop* people persons residents inhabitants households "
                                 "einwohner* bevolkerung habitant* poblacion populacao inwoners"))
        return WEIGHTS_SURELY;
    return heading_has_key(heading,
                           "count total dwellings customers pupils students patients employees jobs orders visits")
               ? WEIGHTS_LIKELY
               : WEIGHTS_POSSIBLY;
}
