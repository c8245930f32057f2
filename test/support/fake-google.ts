// Google's API cannot be loaded offline. These follow its reference for the few members that the adapter uses.
const list = (items) => ({ getArray: () => items })

class LatLng {
  #values: number[]
  constructor(lat: number, lng: number) {
    this.#values = [lat, lng]
  }
  lat() {
    return this.#values[0]
  }
  lng() {
    return this.#values[1]
  }
}

const latLng = (place) => (place instanceof LatLng ? place : new LatLng(place.lat, place.lng))

class WithOptions {
  options
  constructor(options) {
    this.options = options
  }
}

class LatLngBounds extends WithOptions {
  getSouthWest = () => new LatLng(this.options.south, this.options.west)
  getNorthEast = () => new LatLng(this.options.north, this.options.east)
}

class Feature extends WithOptions {
  getId = () => this.options.id
  getGeometry = () => this.options.geometry
  forEachProperty(visit) {
    for (const [name, value] of Object.entries(this.options.properties ?? {})) visit(value, name)
  }
}

export const maps = {
  LatLng,
  LatLngBounds,
  Marker: class extends WithOptions {
    getPosition = () => latLng(this.options.position)
  },
  Polyline: class extends WithOptions {
    getPath = () => list(this.options.path.map(latLng))
  },
  Polygon: class extends WithOptions {
    getPaths = () => list(this.options.paths.map((path) => list(path.map(latLng))))
  },
  Rectangle: class extends WithOptions {
    getBounds = () => new LatLngBounds(this.options.bounds)
  },
  Circle: class extends WithOptions {
    getCenter = () => latLng(this.options.center)
    getRadius = () => this.options.radius
  },
  marker: {
    AdvancedMarkerElement: class {
      position
      constructor({ position }) {
        // The real one turns a LatLng into numbers.
        this.position = { lat: latLng(position).lat(), lng: latLng(position).lng() }
      }
    },
  },
  Data: class extends WithOptions {
    static Feature = Feature
    forEach = (visit) => this.options.forEach((feature) => void visit(feature))
  },
}

/** A google.maps.Data geometry. */
export const dataGeometry = (type: string, content) => ({
  getType: () => type,
  ...(type === 'Point' ? { get: () => content } : list(content)),
})
