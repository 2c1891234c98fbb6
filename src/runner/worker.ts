// The entry point of a worker thread: one lane, driven by messages.
import { type MessagePort, parentPort, workerData } from 'node:worker_threads';
import { WavesieveError } from '../errors.js';
import { type Request, type Response, workerFault } from './crew.js';
import * as jobs from './jobs.js';
import { type Job, Lane, type LaneSetup } from './lane.js';

const JOBS = new Map(Object.values(jobs).map((job) => [job.name, job as Job<unknown, unknown>]));

const port = parentPort as MessagePort;
const lane = new Lane(workerData as LaneSetup);

port.on('message', async (request: Request) => {
  try {
    if (request === 'next') port.postMessage((await lane.next()) satisfies Response);
    else lane.start(JOBS.get(request.job) as Job<unknown, unknown>, request.args, request.arenaBytes);
  } catch (error) {
    port.postMessage({
      fault: error instanceof WavesieveError ? error.message : workerFault(error),
    } satisfies Response);
  }
});
