// The options as the keywords of the Python package in src/python. The build writes them down for it.

import manifest from '../../../package.json' with { type: 'json' };
import { type DeclaredOption, isSwitch, OPTIONS, optionsOf } from '../../library/options.js';
import { BUILT_IN_NAMES } from '../../problem/formula/names.js';
import { inPython, keywordOf } from './wording.js';

/** The package calls this itself, for each event of progress. */
const CALLBACK = 'onProgress';

/** The options that a request may have. */
export function flaggedOptionsOf(command: string): DeclaredOption[] {
  return optionsOf(command).filter(({ flag }) => flag.startsWith('-'));
}

/** What a value must be, in Python's words. */
export function typeOf(option: DeclaredOption): string {
  if (option.choices) return option.choices.map((choice) => `"${choice}"`).join(', ');
  return (
    option.type?.inPython ?? (isSwitch(option) ? 'bool' : option.flag.endsWith('<file>') ? 'path' : 'number or str')
  );
}

/** All that the package knows of the program without starting it. */
export function description() {
  const keywordsOf = (command: string) =>
    optionsOf(command)
      .filter(({ flag, name }) => flag.startsWith('-') || name === CALLBACK)
      .map((option) => {
        // The help may speak of a placeholder such as N|NxM, but not of a word such as `file`.
        const placeholder = /<(?![a-z]{3})(.*)>/.exec(option.flag)?.[1];
        const help = `${placeholder ? `${placeholder}: ` : ''}${inPython(option.help)}`;
        return [keywordOf(option), { type: typeOf(option), isList: option.type?.isList === true, help }];
      });
  const commands = [...new Set(OPTIONS.flatMap(({ commands }) => commands))];
  return {
    version: manifest.version,
    node: manifest.engines.node,
    formulaNames: [...BUILT_IN_NAMES.keys()],
    commands: Object.fromEntries(commands.map((command) => [command, Object.fromEntries(keywordsOf(command))])),
  };
}
