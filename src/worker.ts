// The entry point of a worker: one thread, driven by messages.

import { type MessagePort, parentPort, workerData } from 'node:worker_threads';
import { adviceOf, explainMemory, WavesieveError } from './errors.js';
import { type Request, type Response, workerFault } from './run/pool.js';
import * as tasks from './run/tasks.js';
import { type Setup, type Task, Thread } from './run/thread.js';
import { cascadeTask } from './studies/cascade/cascade.js';
import { closestTask } from './studies/closest/closest.js';
import { uniteTask } from './studies/clusters/clusters.js';
import { paperTask } from './studies/paper/sweep.js';
import { growthTask } from './studies/statistics/growth.js';
import { tallyTask } from './studies/statistics/multiplicity.js';
import { pointsTask } from './studies/statistics/points.js';

const STUDY_TASKS = [cascadeTask, closestTask, growthTask, paperTask, pointsTask, tallyTask, uniteTask];
const TASKS = new Map([...Object.values(tasks), ...STUDY_TASKS].map((task) => [task.name, task]));

const port = parentPort as MessagePort;
const thread = new Thread(workerData as Setup);

port.on('message', async (request: Request) => {
  try {
    if ('task' in request) return thread.start(TASKS.get(request.task) as Task<unknown, unknown>, request.args);
    const reply = await thread.next(request.spare);
    port.postMessage(reply satisfies Response, 'chunk' in reply ? [reply.chunk.bytes.buffer as ArrayBuffer] : []);
  } catch (caught) {
    const error = explainMemory(caught);
    port.postMessage({
      fault: error instanceof WavesieveError ? adviceOf(error) : workerFault(error),
    } satisfies Response);
  }
});
