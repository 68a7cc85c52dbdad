export { advance } from './advance';
export { branchLoads, largestMismatch } from './power';
export { updateFactors } from './update';
export { addDifference, addMultiple, dot } from './vectors';
