// The options of a street map. Their types are published, so they import nothing.

/** An archive that is kept somewhere else than in a file or on a web server, such as in a bucket. */
export interface ArchiveReader {
  /** It is shown in messages. What is read is cached under it, so no two archives may have the same. */
  name: string
  /** Up to `length` bytes, or nothing if there is no such archive. */
  read(offset: number, length: number): Promise<ArchivePart | undefined>
}

export interface ArchivePart {
  bytes: Uint8Array
  /** Anything that changes when the archive does, such as an ETag. */
  version?: string
}

export interface StreetOptions {
  /** A PMTiles archive of vector tiles: a path, an address, its bytes or a reader. One from Protomaps needs no `style`. */
  archive?: string | Uint8Array | ArchiveReader
  /**
   * `light` (the default), `dark`, `white`, `grayscale` or `black`, which need an `archive`; `openfreemap/liberty`,
   * `openfreemap/bright` or `openfreemap/positron`; or a MapLibre style, as an object, a path or an address.
   */
  style?: string | object
  /** The language of place names, such as `de` or `zh-Hant`. */
  language?: string
  /** Where to get lettering, in place of the style's own, as in `https://fonts.example/{fontstack}/{range}.pbf`. */
  glyphs?: string
}
