export { clearCells, clearListedCells, factor, gatherCells, substitute } from './factor';
export { assembleEdges, assemblePivots, clearPower, gatherPower } from './power';
export { advance, largestSwing, place } from './voltage';
export { solve, solveMany } from './solve';
