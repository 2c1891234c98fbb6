// The entry point of a worker: one thread, driven by messages.

import { type MessagePort, parentPort, workerData } from 'node:worker_threads';
import * as analysisTasks from './studies/tasks.js';
import { explainMemory, WavesieveError } from './errors.js';
import * as tasks from './run/tasks.js';
import { type Request, type Response, type WorkerSetup, workerFault } from './run/pool.js';
import { type Task, Thread } from './run/thread.js';

const TASKS = new Map(
  Object.values({ ...tasks, ...analysisTasks }).map((task) => [task.name, task as Task<unknown, unknown>]),
);

const port = parentPort as MessagePort;
const { problem, index, count, arenaBytes } = workerData as WorkerSetup;
const thread = new Thread(problem, index, count, arenaBytes);

port.on('message', async (request: Request) => {
  try {
    if ('task' in request) return thread.start(TASKS.get(request.task) as Task<unknown, unknown>, request.args);
    const reply = await thread.next(request.spare);
    port.postMessage(reply satisfies Response, 'chunk' in reply ? [reply.chunk.bytes.buffer as ArrayBuffer] : []);
  } catch (caught) {
    const error = explainMemory(caught);
    port.postMessage({
      fault: error instanceof WavesieveError ? error.message : workerFault(error),
    } satisfies Response);
  }
});
