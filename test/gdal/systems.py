"""For each code on standard input, prints a line of JSON: GDAL's .prj texts, and where it puts points of the system.

This is the transformation that gdaltransform makes, without starting a process for each of thousands of systems.
"""
import json
import sys

from osgeo import gdal, osr

gdal.PushErrorHandler("CPLQuietErrorHandler")
gdal.SetConfigOption("OSR_USE_NON_DEPRECATED", "NO")
# Shares of the way across and up the area of use.
PLACES = [(0.5, 0.5), (0.3, 0.7)]


def system(name):
    result = osr.SpatialReference()
    result.SetFromUserInput(name)
    result.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
    return result


wgs84 = system("EPSG:4326")
for code in map(int, sys.stdin.read().split()):
    own = system(f"{'EPSG' if code <= 32767 else 'ESRI'}:{code}")
    area = own.GetAreaOfUse()
    if own.IsCompound():
        own.DemoteTo2D()
    west, south, north = area.west_lon_degree, area.south_lat_degree, area.north_lat_degree
    width = (area.east_lon_degree - west) % 360 or 360
    back = osr.CoordinateTransformation(own, wgs84)
    there = back.GetInverse()
    points = []
    for across, up in PLACES:
        place = ((west + width * across + 180) % 360 - 180, south + (north - south) * up)
        x, y, _ = there.TransformPoint(*place)
        points.append([x, y, *back.TransformPoint(x, y)[:2]])
    texts = [own.ExportToWkt([f"FORMAT={dialect}"]) for dialect in ("WKT1_ESRI", "WKT1_GDAL")]
    print(json.dumps({"code": code, "points": points, "texts": texts}).replace("Infinity", "null"))
