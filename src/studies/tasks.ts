// The tasks of the analyses, for the workers to find by name.
export { cascadeTask } from './cascade.js';
export { closestTask } from './closest.js';
export { uniteTask } from './clusters.js';
export { growthTask } from './growth.js';
export { tallyTask } from './multiplicity.js';
export { paperTask } from './paper-sweep.js';
export { pointsTask } from './points.js';
