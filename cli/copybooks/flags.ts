import { InvalidArgumentError, Option, type Command } from 'commander';
import { wholeNumber } from '../flags.ts';

export interface CopybookFlags {
  copybook?: string;
  codePage?: number;
  copybookSettings?: string;
}

/** `purpose` describes --copybook. */
export const copybookFlags = <C extends Command>(command: C, purpose: string): C =>
  command
    .optionsGroup('Copybook records:')
    .option('--copybook <file>', purpose)
    .option('--code-page <ccsid>', "the records' code page, such as 37, 500, 1047 or 819", wholeNumber)
    .option('--copybook-settings <yaml>', "further settings, as in input.copybook: '{dependingOn: Maximum}'")
    .optionsGroup('Options:');

/** A number is the length of each record. */
export type Framing = 'rdw' | 'lines' | 'whole' | number;

function framing(text: string): Framing {
  if (text === 'rdw' || text === 'lines' || text === 'whole') return text;
  if (/^[1-9]\d{0,8}$/.test(text)) return Number(text);
  throw new InvalidArgumentError("Give the records' length in bytes, rdw, lines or whole.");
}

export const recordsFlag = (): Option =>
  new Option(
    '--records <form>',
    "how a file holds its records: their length, rdw, lines or whole (default: the copybook's length, or whole)",
  ).argParser(framing);
