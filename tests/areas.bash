# shellcheck shell=bash
# Measures gm-show's polygons with GDAL's SQL. The tests and the benchmarks share it.

# sql FILE QUERY: the rows, with blanks between the cells.
sql() {
    ogr2ogr -f CSV /vsistdout/ "$1" -dialect sqlite -sql "$2" -lco STRING_QUOTING=IF_NEEDED | tail -n +2 |
        sed 's/,$//; y/,/ /'
}

# faults GEOPACKAGE LAYER: how many polygons are invalid, and how many pairs overlap.
faults() {
    sql "$1" "select (select count(*) from $2 where ST_IsValid(geom) <> 1), count(*) from $2 a, $2 b
        where a.fid < b.fid and MbrIntersects(a.geom, b.geom) and ST_Relate(a.geom, b.geom, '2********')"
}

# at_home GEOPACKAGE: how many customers lie in their own site's area, and how many have a site.
at_home() {
    sql "$1" "select sum(ST_Contains(a.geom, c.geom) = 1), count(*) from customers c left join areas a using (id, site)
        where c.site is not null"
}
