// The entry point of a worker thread: one lane, driven by messages.
import { type MessagePort, parentPort, workerData } from 'node:worker_threads';
import * as analysisJobs from '../analysis/jobs.js';
import { explainMemory, WavesieveError } from '../errors.js';
import { type Request, type Response, type WorkerSetup, workerFault } from './crew.js';
import * as jobs from './jobs.js';
import { type Job, Lane } from './lane.js';

const JOBS = new Map(
  Object.values({ ...jobs, ...analysisJobs }).map((job) => [job.name, job as Job<unknown, unknown>]),
);

const port = parentPort as MessagePort;
const { problem, index, count } = workerData as WorkerSetup;
const lane = new Lane(problem, index, count);

port.on('message', async (request: Request) => {
  try {
    if ('job' in request)
      return lane.start(JOBS.get(request.job) as Job<unknown, unknown>, request.args, request.arenaBytes);
    const reply = await lane.next(request.spare);
    port.postMessage(reply satisfies Response, 'chunk' in reply ? [reply.chunk.bytes.buffer as ArrayBuffer] : []);
  } catch (caught) {
    const error = explainMemory(caught);
    port.postMessage({
      fault: error instanceof WavesieveError ? error.message : workerFault(error),
    } satisfies Response);
  }
});
