import { quote } from '../../wording.ts'
import type { Gis, KnownSystem } from '../format.ts'
import { readZip } from './archive.ts'
import { readGeoPackage } from './geopackage.ts'
import { parsePrj } from './prj.ts'
import { reprojectionOf } from './reproject.ts'
import { readShp } from './shapefile.ts'
import { systemOfPrj, systemOfSrid } from './systems.ts'
import { readTcx } from './tcx.ts'
import { readTopology } from './topojson.ts'
import { sheetsIn } from './workbook.ts'

/** OGC's names for NAD27 and NAD83 with the longitude first. */
const SRID_OF_OGC_NAME: Record<string, string> = { 27: '4267', 83: '4269' }
const MAX_NAME_LENGTH = 200

export const GIS: Gis = { readZip, readShp, readGeoPackage, readTcx, sheetsIn, readTopology, findSystem }

function findSystem(given: number | string): KnownSystem | undefined {
  const prj = typeof given === 'string' ? parsePrj(given) : undefined
  const system = prj ? systemOfPrj(prj) : systemOfSrid(typeof given === 'number' ? given : sridInName(given))
  if (!system) return undefined
  const { srid, isNorthFirst } = system
  return { srid, isNorthFirst, reprojection: reprojectionOf(system, srid ? `SRID ${srid}` : quote(prj?.name)) }
}

function sridInName(name: string): number {
  const [, code, year] = /(?:EPSG|ESRI).*[:/](\d{1,6})$|CRS:?(27|83)$/i.exec(name.slice(0, MAX_NAME_LENGTH)) ?? []
  return Number(code ?? SRID_OF_OGC_NAME[year])
}
