/** Why a tile cannot be drawn, in words that follow "2 tiles". It never holds the address, which may hold a key. */
export class TileFault extends Error {}

export function reasonOf(error: unknown, otherwise: string): string {
  return error instanceof TileFault ? error.message : otherwise
}
