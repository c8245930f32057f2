// @arcgis/core is too large to depend on. Like its classes, these are made from Esri JSON's members and give them back.
class Geometry {
  constructor(properties: object) {
    Object.assign(this, properties)
  }
  toJSON() {
    return { ...this }
  }
}

export const arcgisClasses = {
  Point: class extends Geometry {},
  Multipoint: class extends Geometry {},
  Polyline: class extends Geometry {},
  Polygon: class extends Geometry {},
  Extent: class extends Geometry {},
}
