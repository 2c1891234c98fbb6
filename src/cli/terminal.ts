// Everything that goes to standard error: messages, and on a terminal the progress bar and a closing line.
import { writeSync } from 'node:fs';
import { createRequire } from 'node:module';
import { isatty } from 'node:tty';
import type { SingleBar } from 'cli-progress';
import { descriptorSink, type Sink } from '../disk/output.js';
import type { Progress } from '../runner/resources.js';

/** A job shorter than this shows no bar. */
const DELAY_MILLISECONDS = 200;

function abbreviate(value: number): string {
  const thousands = Math.min(4, Math.max(0, Math.floor(Math.log10(value || 1) / 3)));
  return `${(value / 1000 ** thousands).toPrecision(3)}${['', 'k', 'M', 'G', 'T'][thousands]}`;
}

function duration(seconds: number): string {
  if (!Number.isFinite(seconds)) return '?';
  if (seconds < 100) return `${Math.ceil(seconds)} s`;
  return seconds < 6000 ? `${Math.round(seconds / 60)} min` : `${(seconds / 3600).toFixed(1)} h`;
}

/** Node makes a pipe non-blocking as soon as any stream is piped, and polling it would halve the speed. */
function openStdout(): Sink {
  (process.stdout as { _handle?: { setBlocking?(on: boolean): void } })._handle?.setBlocking?.(true);
  return descriptorSink(1, 'standard output');
}

class Terminal {
  /** The exit code of a command that ran to its end: 1 when a check said no. */
  verdict = 0;
  isQuiet = false;
  private bar?: SingleBar;
  private isBarBarred = false;
  private stage = { name: '', began: 0, done: 0 };

  readonly showsData = isatty(1);

  /** Data on a terminal would be garbled by the bar, so the first of it ends the bar. */
  get stdout(): Sink {
    const sink = openStdout();
    const write = (bytes: Uint8Array) => {
      if (bytes.length > 0) this.endBar();
      return sink.write(bytes);
    };
    return this.showsData ? { ...sink, write } : sink;
  }

  get onProgress(): ((progress: Progress) => void) | undefined {
    return this.isWatched ? (progress) => this.draw(progress) : undefined;
  }

  say(message: string): void {
    this.clear();
    this.print(`wavesieve: ${message}\n`);
  }

  print(text: string): void {
    try {
      writeSync(2, text);
    } catch {
      // With standard error gone, only the exit code can speak.
    }
  }

  readonly warn = (message: string): void => this.say(`warning: ${message}`);

  /** The closing line. */
  summarise(what: string): void {
    if (this.isWatched) this.say(`${what} in ${(performance.now() / 1000).toFixed(1)} s`);
  }

  clear(): void {
    this.bar?.stop();
    this.bar = undefined;
  }

  private get isWatched(): boolean {
    return !this.isQuiet && isatty(2);
  }

  private endBar(): void {
    this.clear();
    this.isBarBarred = true;
  }

  private draw({ stage, done, total, unit }: Progress): void {
    const now = performance.now();
    if (stage !== this.stage.name || done < this.stage.done) this.stage = { name: stage, began: now, done };
    if (this.isBarBarred || now < DELAY_MILLISECONDS) return;
    const rate = (1000 * (done - this.stage.done)) / (now - this.stage.began) || 0;
    const payload = { stage, rate: `${abbreviate(rate)} ${unit}/s`, left: duration(Math.max(0, total - done) / rate) };
    const permille = Math.min(1000, (1000 * done) / total || 0);
    if (!this.bar) {
      const { SingleBar, Presets } = createRequire(import.meta.url)('cli-progress') as typeof import('cli-progress');
      const format = '{stage} {bar} {percentage}% | {rate} | {left} left';
      this.bar = new SingleBar(
        { format, barsize: 24, clearOnComplete: true, linewrap: true, stream: process.stderr },
        Presets.shades_classic,
      );
      this.bar.start(1000, permille, payload);
    }
    this.bar.update(permille, payload);
  }
}

export const terminal = new Terminal();
