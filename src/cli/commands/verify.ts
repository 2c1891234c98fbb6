import type { Command } from 'commander';
import { formatByName } from '../../disk/file-types.js';
import { writeTo } from '../../disk/output.js';
import { formatSome } from '../../problem/quantities.js';
import { type Finding, type Verdict, verify } from '../../studies/verify/verify.js';
import { define, type JobFlags, readRowsAndOptions } from '../flags.js';
import { destinationOf } from '../paths.js';
import { terminal } from '../terminal.js';

const TEXT_BYTES = 16 * 1024;

interface Report {
  start: string;
  finding(finding: Finding, isFirst: boolean): string;
  end(verdict: Verdict): string;
}

const PLAIN: Report = {
  start: '',
  finding: ({ line, message }) => (line === undefined ? `missing: ${message}\n` : `line ${line} ${message}\n`),
  end({ ok, rows, kinds, failures }) {
    const counts = [
      ['rows', rows],
      ...Object.entries(kinds),
      ...Object.entries(failures).map(([reason, count]) => [`failed (${reason})`, count]),
    ];
    return `${counts.map(([name, count]) => `${name}: ${count}\n`).join('')}${ok ? 'ok' : 'not ok'}\n`;
  },
};

const AS_JSON: Report = {
  start: '{"findings":[',
  finding: (finding, isFirst) => `${isFirst ? '' : ','}\n${JSON.stringify(finding)}`,
  end({ failures, ...rest }) {
    const counts = Object.entries(failures).map(([reason, count]) => `"${reason}":${count}`);
    return `],"failures":{${counts}},${JSON.stringify(rest).slice(1)}\n`;
  },
};

export function addVerify(program: Command): void {
  define(
    program,
    'verify [file]',
    'check a list of rows from any source, exactly',
    'wavesieve solve -D 20 | wavesieve verify',
    'wavesieve solve -D 20 | wavesieve verify -D 20 --complete',
  ).action(async (path = '-', flags: JobFlags) => {
    const { table, options } = await readRowsAndOptions(path, 'the quartets', flags);
    const report = flags.json || formatByName(flags.output, ['txt', 'json', 'csv', 'tsv']) === 'json' ? AS_JSON : PLAIN;
    const rows = await writeTo(destinationOf(flags), async (sink) => {
      let text = report.start;
      const onFinding = async (finding: Finding) => {
        text += report.finding(finding, terminal.verdict === 0);
        terminal.verdict = 1;
        if (text.length < TEXT_BYTES) return;
        await sink.write(Buffer.from(text));
        text = '';
      };
      const verdict = await verify(table, { ...options, onFinding });
      if (verdict.rows === 0) terminal.warn('there was no row to check');
      terminal.verdict = verdict.ok ? 0 : 1;
      await sink.write(Buffer.from(text + report.end(verdict)));
      return verdict.rows;
    });
    terminal.summarise(`checked ${formatSome(rows, 'rows')}`);
  });
}
