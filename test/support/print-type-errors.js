// As `tsc --project`, but checks only the project's own files: `npm run typecheck` checks the src/ that they import.
import { createRequire } from 'node:module';

const ts = createRequire(import.meta.url)('typescript');
const { fileNames, options, errors } = ts.getParsedCommandLineOfConfigFile(process.argv[2], {}, ts.sys);
const host = ts.createCompilerHost(options);
host.jsDocParsingMode = ts.JSDocParsingMode.ParseForTypeErrors;
const program = ts.createProgram(fileNames, options, host);
const found = fileNames.flatMap((name) => ts.getPreEmitDiagnostics(program, program.getSourceFile(name)));
process.stdout.write(ts.formatDiagnostics([...errors, ...found], host));
process.exitCode = errors.length + found.length > 0 ? 1 : 0;
