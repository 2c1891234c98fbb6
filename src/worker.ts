// The entry point of a worker: one thread, driven by messages.

import { type MessagePort, parentPort, workerData } from 'node:worker_threads';
import { adviceOf, explainMemory, WavesieveError } from './errors.js';
import { type Request, type Response, workerFault } from './run/pool.js';
import { sweepTaskOf } from './run/sweeps.js';
import * as tasks from './run/tasks.js';
import { type Setup, type Task, Thread } from './run/thread.js';
import { cascadeVisitor } from './studies/cascade/cascade.js';
import { closestVisitor } from './studies/closest/closest.js';
import { uniteVisitor } from './studies/clusters/clusters.js';
import { paperVisitor } from './studies/paper/sweep.js';
import { growthVisitor } from './studies/statistics/growth.js';
import { tallyVisitor } from './studies/statistics/multiplicity.js';
import { pointsTask } from './studies/statistics/points.js';
import { sumVisitor } from './studies/sums/tallies.js';

const VISITORS = [cascadeVisitor, closestVisitor, growthVisitor, paperVisitor, sumVisitor, tallyVisitor, uniteVisitor];
const ALL_TASKS = [...Object.values(tasks), pointsTask, ...VISITORS.map((open) => sweepTaskOf<never, unknown>(open))];
const TASKS = new Map(ALL_TASKS.map((task) => [task.name, task]));

const port = parentPort as MessagePort;
const thread = new Thread(workerData as Setup);

port.on('message', async (request: Request) => {
  try {
    if ('task' in request) return thread.start(TASKS.get(request.task) as Task<unknown, unknown>, request.args);
    const reply = await thread.next(request.spare);
    port.postMessage(reply satisfies Response, 'chunk' in reply ? [reply.chunk.bytes.buffer as ArrayBuffer] : []);
  } catch (caught) {
    const error = explainMemory(caught);
    const fault = error instanceof WavesieveError ? adviceOf(error) : workerFault(error);
    port.postMessage({ fault } satisfies Response);
  }
});
