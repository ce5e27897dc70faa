// Writes one report of the public API for each entry point. With --check, it fails where the committed ones differ.
import { mkdirSync, readFileSync, rmSync, writeFileSync, existsSync } from 'node:fs';
import { join } from 'node:path';
import { Extractor, ExtractorConfig } from '@microsoft/api-extractor';
import { cache, fail, filesIn, readJson, root } from './lib/project.mjs';

const FOLDER = 'docs/api';
const drafts = join(cache, 'api');

function report(name, declarations) {
  const entry = join(root, declarations);
  if (!existsSync(entry)) fail(`package.json exports ${declarations}, which the build did not produce.`);
  const config = ExtractorConfig.prepare({
    packageJsonFullPath: join(root, 'package.json'),
    configObject: {
      projectFolder: root,
      mainEntryPointFilePath: entry,
      newlineKind: 'lf',
      compiler: { overrideTsconfig: { compilerOptions: readJson('tsconfig.json').compilerOptions, files: [entry] } },
      apiReport: {
        enabled: true,
        reportFileName: name,
        reportFolder: drafts,
        reportTempFolder: join(drafts, 'temp'),
        // A type that an export mentions binds later releases as much as the export does.
        includeForgottenExports: true,
      },
      messages: {
        compilerMessageReporting: { default: { logLevel: 'error' } },
        extractorMessageReporting: { default: { logLevel: 'none' } },
        tsdocMessageReporting: { default: { logLevel: 'none' } },
      },
    },
  });
  const { succeeded } = Extractor.invoke(config, {
    localBuild: true,
    messageCallback: (message) => (message.handled = message.logLevel !== 'error'),
  });
  if (!succeeded) fail(`The API of ${declarations} could not be read.`);
  return readFileSync(join(drafts, `${name}.api.md`), 'utf8');
}

mkdirSync(drafts, { recursive: true });
const reports = new Map();
for (const [subpath, { types }] of Object.entries(readJson('package.json').exports)) {
  const name = `querygate${subpath.slice(1).replaceAll('/', '-')}`;
  if (types) reports.set(`${FOLDER}/${name}.api.md`, report(name, types));
}

const committed = filesIn(FOLDER).filter((file) => file.endsWith('.api.md'));
if (process.argv.includes('--check')) {
  const read = (file) => committed.includes(file) && readFileSync(join(root, file), 'utf8').replaceAll('\r\n', '\n');
  const drifted = [...new Set([...reports.keys(), ...committed])].filter((file) => read(file) !== reports.get(file));
  if (drifted.length > 0)
    fail(`The public API differs from ${drifted.join(', ')}. If that is meant, run "npm run api".`);
} else {
  for (const file of committed) rmSync(join(root, file));
  mkdirSync(join(root, FOLDER), { recursive: true });
  for (const [file, text] of reports) writeFileSync(join(root, file), text);
}
