/** All that a command needs to write a page, so that one import loads it. */
export { benchPage } from './bench-page.js';
export { contingencyPage } from './contingency-page.js';
export { experimentPage } from './experiment-page.js';
export { loadabilityPage } from './loadability-page.js';
export { nearestPage } from './nearest-page.js';
export { opfPage } from './opf-page.js';
export { partitionPage } from './partition-page.js';
export { SeriesPage } from './series-page.js';
export { solvePage } from './solve-page.js';
export { htmlPieces } from './write-page.js';
