// The embedded world comes at three levels of detail, each loaded when it is first drawn.

/** Each layer is paths between commas, and each path is polylines between spaces, one starting where the last ends. */
export type Layers = Record<'land' | 'lakes' | 'lakeIslands' | 'borders', string>

export interface Level {
  name: string
  /** The deepest zoom that it was simplified for. */
  maxZoom: number
  /** The precision of its polylines. */
  digits: number
  load(): Promise<Layers>
}

export const LEVELS: Level[] = [
  { name: 'coarse', maxZoom: 2, digits: 2, load: () => import('./coarse.generated.ts') },
  { name: 'medium', maxZoom: 4, digits: 2, load: () => import('./medium.generated.ts') },
  { name: 'fine', maxZoom: 8, digits: 3, load: () => import('./fine.generated.ts') },
]
