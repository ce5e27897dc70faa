import { Command, InvalidArgumentError, Option } from 'commander';
import { configFile, configOption } from './options.js';
import type { ConfigFlags } from './options.js';
import { print } from './output.js';

interface EncryptFlags extends ConfigFlags {
  dryRun?: boolean;
  batchSize: number;
}

const PROGRESS_EVERY_MS = 1000;

function parseSize(text: string): number {
  if (/^\s*\d{1,6}\s*$/.test(text) && Number(text) >= 1 && Number(text) <= 100_000) return Number(text);
  throw new InvalidArgumentError('Give a whole number from 1 to 100000.');
}

export function encryptCommand(): Command {
  return new Command('encrypt')
    .description('bring the stored values of encrypted fields under their current key; run it again to resume')
    .argument('[fields...]', 'such as Claim.idCard (default: every field with "encrypt")')
    .addOption(configOption())
    .option('--dry-run', 'count what would change, and change nothing')
    .addOption(new Option('--batch-size <rows>', 'rows in each transaction').default(1000).argParser(parseSize))
    .addHelpText('after', '\nExit code: 0 if every value is under its current key, or would be; otherwise 1.')
    .action(encrypt);
}

function values(count: number): string {
  return `${count} ${count === 1 ? 'value' : 'values'}`;
}

async function encrypt(fields: string[], flags: EncryptFlags): Promise<void> {
  const { encryptFields } = await import('../config/index.js');
  const { dryRun: isDryRun = false, batchSize } = flags;
  let toldAt = -Infinity;
  await encryptFields({
    file: configFile(flags),
    env: process.env,
    fields,
    batchSize,
    isDryRun,
    onProgress(subject, done, total) {
      if (performance.now() - toldAt < PROGRESS_EVERY_MS) return;
      toldAt = performance.now();
      process.stderr.write(`${subject}: ${done} of ${total}\n`);
    },
    onOutcome(subject, { changed, left, duplicates }) {
      print(`${subject}: ${values(changed)} ${isDryRun ? 'would be ' : ''}encrypted.`);
      for (const [reason, count] of left) process.stderr.write(`${subject}: ${values(count)} left. ${reason}\n`);
      for (const key of duplicates) process.stderr.write(`${subject}: the duplicate is in the row with ${key}.\n`);
      if (left.size > 0) process.exitCode = 1;
    },
  });
}
