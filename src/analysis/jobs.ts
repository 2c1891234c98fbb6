// The jobs of the analyses, for the workers to find by name.
export { cascadeJob } from './cascade.js';
export { uniteJob } from './clusters.js';
export { growthJob } from './growth.js';
export { tallyJob } from './multiplicity.js';
export { paperJob } from './paper-sweep.js';
export { pointsJob } from './points.js';
