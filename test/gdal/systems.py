"""For each code on standard input, prints a line of JSON: GDAL's .prj texts, and where it puts points of the system.

This is the transformation that gdaltransform makes, without starting a process for each of thousands of systems.
"""
import json
import math
import sqlite3
import sys

from osgeo import gdal, osr

gdal.PushErrorHandler("CPLQuietErrorHandler")
gdal.SetConfigOption("OSR_USE_NON_DEPRECATED", "NO")
database = sqlite3.connect("file:/usr/share/proj/proj.db?mode=ro", uri=True)
# Shares of the way across and up the area of use.
PLACES = [(0.5, 0.5), (0.3, 0.7)]


def system(name):
    result = osr.SpatialReference()
    result.SetFromUserInput(name)
    result.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
    return result


def listing_of(code):
    """Its authority; and whether EPSG has withdrawn it, so that the names in its .prj belong to its replacement."""
    query = "SELECT auth_name, deprecated FROM crs_view WHERE auth_name IN ('EPSG', 'ESRI') AND code = ? ORDER BY 1"
    authority, is_deprecated = database.execute(query, (code,)).fetchone()
    return authority, is_deprecated and authority == "EPSG"


def points_in(area, own):
    """Each is x and y, then longitude and latitude. There are none for a withdrawn system that GDAL cannot use."""
    back = area and osr.CoordinateTransformation(own, system("EPSG:4326"))
    if not back or not back.this or area.south_lat_degree < -90:
        return
    there = back.GetInverse()
    west, south, north = area.west_lon_degree, area.south_lat_degree, area.north_lat_degree
    width = (area.east_lon_degree - west) % 360 or 360
    for across, up in PLACES:
        x, y, _ = there.TransformPoint((west + width * across + 180) % 360 - 180, south + (north - south) * up)
        point = [x, y, *back.TransformPoint(x, y)[:2]]
        if all(map(math.isfinite, point)):
            yield point


for code in map(int, sys.stdin.read().split()):
    authority, is_withdrawn = listing_of(code)
    own = system(f"{authority}:{code}")
    area = own.GetAreaOfUse()
    if own.IsCompound():
        own.StripVertical()
    texts = [own.ExportToWkt([f"FORMAT={dialect}"]) for dialect in ("WKT1_ESRI", "WKT1_GDAL")]
    print(json.dumps({"code": code, "points": list(points_in(area, own)), "texts": [] if is_withdrawn else texts}))
