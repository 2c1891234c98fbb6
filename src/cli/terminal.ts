// The standard streams of a command. Standard error gets messages, and on a terminal the progress bar and a closing line.

import { createReadStream, writeSync } from 'node:fs';
import { isatty } from 'node:tty';
import { descriptorSink, type Sink } from '../disk/sink.js';
import { type Advice, ifPossible, onceEach, wordAdvice } from '../errors.js';
import { Pace } from '../flow/pace.js';
import type { Progress } from '../plan/job.js';
import { formatDuration } from '../problem/quantities.js';

/** A long name takes cells from the bar, so that the line fits 80 columns. */
const BAR_CELLS = 24;
const LEAST_BAR_CELLS = 4;
const BAR_AND_NAME_CELLS = 32;

function abbreviate(value: number): string {
  const thousands = Math.min(4, Math.max(0, Math.floor(Math.log10(value || 1) / 3)));
  return `${(value / 1000 ** thousands).toPrecision(3)}${['', 'k', 'M', 'G', 'T'][thousands]}`;
}

/** Turns reports into lines. `now` is in seconds. */
function barSpeller(): (progress: Progress, now: number) => string {
  let last = { stage: '', now: 0, done: 0, pace: new Pace() };
  return (progress, now) => {
    const { done, total, unit, generation, secondsLeft } = progress;
    const stage = generation ? `generation ${generation}: ${progress.stage}` : progress.stage;
    // A new sweep starts again from nothing.
    if (stage !== last.stage || done < last.done / 2) last = { stage, now, done, pace: new Pace() };
    last.pace.add(now - last.now, done - last.done);
    last = { ...last, now, done };
    const { rate } = last.pace;
    const share = Math.min(1, done / total || 0);
    const width = Math.max(LEAST_BAR_CELLS, Math.min(BAR_CELLS, BAR_AND_NAME_CELLS - stage.length));
    const cells = '█'.repeat(Math.round(share * width)).padEnd(width, '░');
    const seconds = secondsLeft ?? Math.max(0, total - done) / rate;
    const left = Number.isFinite(seconds) ? formatDuration(Math.ceil(seconds)) : '?';
    const speed = `${abbreviate(rate)} ${unit}/s`;
    return `${stage} ${cells} ${Math.floor(100 * share)}% | ${speed} | ${left} left${generation ? ' in it' : ''}`;
  };
}

/** A job shorter than this shows no bar. */
const DELAY_SECONDS = 0.2;
const REDRAW_SECONDS = 0.1;
const NEWLINE = 0x0a;
const ERASE_LINE = '\r\x1b[K';

/** A program that runs a command for its user. It is told all that would otherwise go to standard error. */
export interface Caller {
  onFault(advice: Advice): void;
  onWarning(advice: Advice): void;
  /** `line` is the bar. */
  onProgress(progress: Progress, line: string): void;
}

/** What a command has of the world: three file descriptors, and in a test its own clock and time for --dry-run. */
export interface Stdio {
  readonly stdin: number;
  readonly stdout: number;
  readonly stderr: number;
  readonly caller?: Caller;
  readonly timer?: { readonly seconds: number; now(): number };
}

class Terminal {
  /** The exit code of a command that ran to its end: 1 when a check said no. */
  verdict = 0;
  isQuiet = false;
  /** Whether the command that is running has an option, so that a message may advise it. */
  offers: (option: string) => boolean = () => true;
  private readonly spellBar = barSpeller();
  private hasBar = false;
  private nextDraw = DELAY_SECONDS;
  /** Whether data has ended the bar with a whole line, and the generation of a cascade that the bar last was for. */
  private isLineWhole = false;
  private generation?: number;

  constructor(readonly stdio: Stdio) {}

  get showsData(): boolean {
    return isatty(this.stdio.stdout);
  }

  get stdin(): AsyncIterable<Uint8Array> {
    const fd = this.stdio.stdin;
    return fd === 0 ? process.stdin : createReadStream('', { fd, autoClose: false });
  }

  get stdout(): Sink {
    return this.sinkFor(this.stdio.stdout);
  }

  /** Data may reach the terminal, directly or through the reader of a pipe, so the first of it ends the bar. */
  sinkFor(fd: number): Sink {
    // Node makes a pipe non-blocking as soon as any stream is piped, and polling it would halve the speed.
    if (fd === 1 && process.platform !== 'win32')
      (process.stdout as { _handle?: { setBlocking?(on: boolean): void } })._handle?.setBlocking?.(true);
    const sink = descriptorSink(fd, ['standard input', 'standard output', 'standard error'][fd] ?? `/dev/fd/${fd}`);
    if (!sink.writeNow && !isatty(fd)) return sink;
    const endingBar =
      <T>(write: (bytes: Uint8Array) => T) =>
      (bytes: Uint8Array) => {
        if (bytes.length > 0) this.endBar(bytes[bytes.length - 1] === NEWLINE);
        return write(bytes);
      };
    return { write: endingBar(sink.write), writeNow: sink.writeNow && endingBar(sink.writeNow) };
  }

  get onProgress(): ((progress: Progress) => void) | undefined {
    const isShown = this.stdio.caller || (this.isWatched && process.env.TERM !== 'dumb');
    return isShown ? (progress) => this.draw(progress) : undefined;
  }

  /** Says why the command failed. */
  refuse(...advice: Advice): void {
    if (this.stdio.caller) this.stdio.caller.onFault(advice);
    else this.say(...advice);
  }

  private say(...advice: Advice): void {
    this.clear();
    this.print(`wavesieve: ${wordAdvice(advice, this.offers)}\n`);
  }

  print(text: string): void {
    // With standard error gone, only the exit code can speak.
    ifPossible(() => writeSync(this.stdio.stderr, text));
  }

  readonly warn = onceEach((cause, ...remedies) => {
    if (this.stdio.caller) this.stdio.caller.onWarning([cause, ...remedies]);
    else this.say(`warning: ${cause}`, ...remedies);
  });

  /** The closing line. */
  summarise(what: string): void {
    if (this.isWatched) this.say(`${what} in ${(performance.now() / 1000).toFixed(1)} s`);
  }

  clear(): void {
    if (this.hasBar) process.stderr.write(ERASE_LINE);
    this.hasBar = false;
  }

  private get isWatched(): boolean {
    return !this.isQuiet && isatty(this.stdio.stderr);
  }

  private endBar(isLineWhole = false): void {
    this.isLineWhole = isLineWhole;
    this.clear();
    this.nextDraw = Number.POSITIVE_INFINITY;
  }

  private draw(progress: Progress): void {
    const now = performance.now() / 1000;
    const line = this.spellBar(progress, now);
    // A cascade prints a line for each generation, and is then silent for as long as the next one takes.
    if (progress.generation !== this.generation && this.isLineWhole) this.nextDraw = now + DELAY_SECONDS;
    this.generation = progress.generation;
    if (now < this.nextDraw) return;
    this.nextDraw = now + REDRAW_SECONDS;
    if (this.stdio.caller) this.stdio.caller.onProgress(progress, line);
    else this.showBar(line);
  }

  /** The bar stays within its line and saves no cursor, so nothing that others print is ever overwritten. */
  private showBar(line: string): void {
    // Unlike a raw write, the stream speaks UTF-8 and escape codes to a Windows console too.
    if (process.stderr.listenerCount('error') === 0) process.stderr.on('error', () => this.endBar());
    process.stderr.write(ERASE_LINE + line.slice(0, (process.stderr.columns || 80) - 1));
    this.hasBar = true;
  }
}

/** That of the command which is running. */
export let terminal: Terminal;

export function openTerminal(stdio: Stdio): void {
  terminal = new Terminal(stdio);
}
