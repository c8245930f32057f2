// Other people's data, which is not part of the repository. Tests that need it are skipped where it is absent.
import { existsSync, readFileSync } from 'node:fs'
import { join } from 'node:path'

const folder = process.env.CORPUS_DIR ?? '../shared/data'

export const hasCorpus = existsSync(join(folder, 'shapes'))
export const corpusPath = (path: string) => join(folder, path)
export const corpusFile = (path: string) => new Uint8Array(readFileSync(join(folder, path)))
export const corpusText = (path: string) => new TextDecoder().decode(corpusFile(path))
export const sample = () => new Uint8Array(readFileSync('samples/shetland.geojson'))
