// Simplifying and measuring. src/kernel/exports.ts is its typed twin.
export { createPoints, measure } from '../measure/measure'
export { allocate, arenaTop, RESULTS, release } from '../memory'
export { createChains } from '../simplify/chains'
export { createRepair, finish } from '../simplify/finish/finish'
export { rankPaths } from '../simplify/rank'
export { choosePoints, keepChosen } from '../simplify/reduce/choose'
export { createCosts } from '../simplify/reduce/costs'
export { nudge } from '../simplify/reduce/nudge'
export { finestErrorOf, rateShortcuts } from '../simplify/reduce/shortcuts'
export { keepEvery, keepWithin } from '../simplify/reduce/tolerance'
export { cutArcs, markNodes, measureArcs } from '../simplify/source/arcs'
export { createPlane } from '../simplify/source/plane'
export { addPoints, createSource, inputOf, latitudeOf, longitudeOf } from '../simplify/source/source'
export {
  costOf,
  createVertices,
  firstVertexOf,
  isMoved,
  placeVertices,
  pointOf,
  writePlaces,
} from '../simplify/vertices'
