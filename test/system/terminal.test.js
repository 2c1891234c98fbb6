// What a real terminal shows.
import { setTimeout } from 'node:timers/promises';
import { describe, expect, test } from 'vitest';
import { has, sandbox, until } from '../support/shell.js';

const ERASE_LINE = '\r\x1b[K';

/** All that a script sends to its terminal, and the lines that are then left on the screen. */
function inTerminal(script) {
  const { out, write } = sandbox();
  write('job.sh', script);
  const sent = out('TERM=xterm script -qec "bash -e job.sh" /dev/null < /dev/null');
  return { sent, lines: sent.split('\r\n').map((line) => line.split(ERASE_LINE).at(-1)) };
}

const summary = (what) => expect.stringMatching(new RegExp(`^wavesieve: ${what} in [\\d.]+ s$`));

describe.skipIf(!has('script'))('a terminal', () => {
  test('gets a progress bar and a closing line', () => {
    const { sent, lines } = inTerminal('wavesieve count -D 1500');
    expect(sent).toMatch(/spill .* \d+% \| [\d.]+\w? halves\/s \| .* left/);
    expect(lines).toEqual([expect.stringMatching(/^\d+$/), summary('counted [\\d,]+ quartets'), '']);
  });

  test('gets the text of a stream', () => {
    expect(inTerminal('wavesieve classes -D 1').sent).toContain('{"q":2,"weights":[1]}');
  });

  test.each([
    ['stats multiplicity -D 600', / left/, 'wrote a table of 1,442,400 rows'],
    ['cascade -D 400 --from-radius 250', /generation \d: .* left in it/, 'wrote a table of \\d rows'],
    ['plot growth -D 700', / left/, 'drew the plot'],
    ['closest -D 90', / left/, 'wrote 10 quartets'],
  ])('is left with the summary alone by %s', (words, bar, what) => {
    const { sent, lines } = inTerminal(`wavesieve ${words} --threads 1 -o result`);
    expect([sent, lines]).toEqual([expect.stringMatching(bar), [summary(what), '']]);
  });

  test('gets the generations of a cascade with a bar between them', () => {
    const { sent, lines } = inTerminal('wavesieve cascade -D 450 --from-radius 300 --threads 1');
    expect(sent).toMatch(/\n0,\d+.*generation \d: .* left in it/s);
    expect(lines.slice(1, -2)).toEqual(lines.slice(1, -2).map((_, i) => expect.stringMatching(`^${i}(,\\d+){3}$`)));
  });

  test('gets a summary from every other command, unless it is quiet', () => {
    const commands = {
      'classes -D 9 -o c': 'wrote the classes',
      'decompose -o m < c': 'wrote the modes',
      'deficiency -o h < m': 'wrote the halves',
      'spill s < h': 'stored \\d+ records',
      'join s -o j.csv': 'wrote 5,630 quartets',
      'scale --count -o n < m': 'counted 8 quartets',
      'verify j.csv -o v': 'checked 5,630 rows',
      'partners 1,2 -D 9 -o p': 'wrote \\d+ quartets',
      'solve -D 3 --shard 0/1 -o a.csv': 'wrote 192 quartets',
      'merge a.csv -o b.csv': 'merged 1 shard',
      'clusters -D 2 --graph 1 -o g': 'wrote the graph of cluster 1',
      'invariants -D 3 -o i': 'wrote a table of 1 row',
      'count -D 9 --dry-run > d': 'estimated',
      'slurm -D 9 --shards 2 -o job --print > e': 'prepared 2 shards',
    };
    const script = [...Object.keys(commands), 'stats growth -D 9 --quiet -o q'].map((words) => `wavesieve ${words}`);
    expect(inTerminal(script.join('\n')).lines).toEqual([...Object.values(commands).map(summary), '']);
  });

  test('that is dumb gets no escape codes', () => {
    expect(sandbox().out('TERM=dumb script -qec "wavesieve count -D 1000" /dev/null')).toMatch(
      /^8638097632\r\nwavesieve: counted [\w ,.]+\r\n$/,
    );
  });
});

test.skipIf(!has('tmux'))('the bar leaves alone what the reader of a pipe prints', async () => {
  const { out, list, write } = sandbox();
  write('job.sh', 'echo before; wavesieve solve -D 1500 | head -3; echo after; touch done; sleep 60');
  const tmux = 'tmux -S socket -f /dev/null';
  out(`${tmux} new-session -d -x 60 -y 20 'sh job.sh'`);
  try {
    await until(() => list().includes('done'));
    await setTimeout(100);
    expect(out(`${tmux} capture-pane -p`).trim()).toBe(`before\n${out('wavesieve solve -D 1500 | head -3')}after`);
  } finally {
    out(`${tmux} kill-server`);
  }
});
