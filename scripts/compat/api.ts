import { join } from 'node:path';
import ts from 'typescript';
import { typeComparer, type Role } from './compare-types.ts';
import { fewest } from './fewest.ts';

const OPTIONS: ts.CompilerOptions = {
  target: ts.ScriptTarget.ES2023,
  lib: ['lib.es2023.d.ts'],
  module: ts.ModuleKind.NodeNext,
  strict: true,
  skipLibCheck: true,
  types: [],
};
const INSTANCE = 'Instance_';

// Neither file exists. Their place lets them import the project's packages.
const paths = ['before.ts', 'after.ts'].map((name) => join(import.meta.dirname, name).replaceAll('\\', '/'));
const packageFiles = new Map<string, ts.SourceFile | undefined>();
let lastProgram: ts.Program | undefined;

type Generic = ts.FunctionDeclaration | ts.ClassDeclaration | ts.InterfaceDeclaration | ts.TypeAliasDeclaration;

interface Form {
  readonly type: ts.Type;
  readonly parameters: readonly ts.TypeParameterDeclaration[];
}

function isDeclaration(node: ts.Node): node is Generic {
  return [ts.isFunctionDeclaration, ts.isClassDeclaration, ts.isInterfaceDeclaration, ts.isTypeAliasDeclaration].some(
    (is) => is(node),
  );
}

/**
 * The compiler cannot relate two conditional types until it has their arguments. So each generic declaration gets an
 * instance, with the widest arguments that it takes.
 */
function withInstances(code: string): string {
  const { statements } = ts.createSourceFile('api.ts', code, ts.ScriptTarget.Latest, true);
  const instances = statements.filter(isDeclaration).map((node) => {
    const { name, typeParameters } = node;
    if (!name || !typeParameters || !(ts.getCombinedModifierFlags(node) & ts.ModifierFlags.Export)) return '';
    const aliases = typeParameters.map((parameter) => {
      const bound = parameter.constraint?.getText() ?? 'object';
      // `keyof object` is `never`, which would be the narrowest argument.
      return `type ${parameter.name.text} = ${bound.replace(/\bobject\b/g, 'Record<string, unknown>')};`;
    });
    const names = typeParameters.map((parameter) => parameter.name.text).join();
    const instance = `${ts.isFunctionDeclaration(node) ? 'typeof ' : ''}${name.text}<${names}>`;
    return `export declare namespace ${INSTANCE}${String(node.pos)} { ${aliases.join(' ')} type ${INSTANCE} = ${instance}; }`;
  });
  // The library's reports get this global through their imports. The providers' report has none.
  const lacksSignal = /\bAbortSignal\b/.test(code) && !/^import /m.test(code);
  const globals = lacksSignal ? ['interface AbortSignal { readonly aborted: boolean }'] : [];
  return [code, ...globals, ...instances, 'export {};'].join('\n');
}

function compile(modules: string[]): ts.Program {
  const host = ts.createCompilerHost(OPTIONS);
  const readSource = host.getSourceFile.bind(host);
  host.getSourceFile = (path, options) => {
    const code = modules[paths.indexOf(path)];
    if (code !== undefined) return ts.createSourceFile(path, withInstances(code), options, true);
    if (!packageFiles.has(path)) packageFiles.set(path, readSource(path, options));
    return packageFiles.get(path);
  };
  const program = (lastProgram = ts.createProgram(paths, OPTIONS, host, lastProgram));
  // A type that does not resolve would pass for anything.
  const errors = paths.flatMap((path) => ts.getPreEmitDiagnostics(program, program.getSourceFile(path)));
  if (errors.length > 0) throw new Error(`An API report does not compile:\n${ts.formatDiagnostics(errors, host)}`);
  return program;
}

/** What a program written against the declarations in `beforeCode` could miss in those of `afterCode`. */
export function apiLosses(beforeCode: string, afterCode: string): string[] {
  const program = compile([beforeCode, afterCode]);
  const checker = program.getTypeChecker();
  const { compare, compareTypeParameters, rolesOf } = typeComparer(checker, (file) => paths.includes(file.fileName));
  const [before = [], after = []] = paths.map((path) => {
    const module = checker.getSymbolAtLocation(program.getSourceFile(path) as ts.SourceFile);
    return module && checker.getExportsOfModule(module);
  });

  /** The export as a value or as a type. A function has one form for each overload. */
  function formsOf(exported: ts.Symbol, meaning: ts.SymbolFlags, module: ts.Symbol[]): Form[] {
    const symbol = exported.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(exported) : exported;
    if (!(symbol.flags & meaning)) return [];
    const isValue = meaning === ts.SymbolFlags.Value;
    const plain = isValue ? checker.getTypeOfSymbol(symbol) : checker.getDeclaredTypeOfSymbol(symbol);
    return (symbol.declarations ?? []).map((node) => {
      const holder = module.find(({ name }) => name === INSTANCE + String(node.pos));
      const instance = holder && checker.tryGetMemberInModuleExports(INSTANCE, holder);
      const type = instance && isValue === ts.isFunctionDeclaration(node) && checker.getDeclaredTypeOfSymbol(instance);
      return { type: type || plain, parameters: (isDeclaration(node) && node.typeParameters) || [] };
    });
  }

  function exportLosses(was: ts.Symbol, meaning: ts.SymbolFlags): string[] {
    const { name } = was;
    const is = after.find((symbol) => symbol.name === name);
    if (!is) return [`${name} is no longer exported`];
    const isValue = meaning === ts.SymbolFlags.Value;
    const roles: Role[] = !isValue && rolesOf(was).length > 0 ? rolesOf(was) : ['result'];
    return formsOf(was, meaning, before).flatMap(
      (old) =>
        fewest(formsOf(is, meaning, after), (form) => [
          ...compareTypeParameters(old.parameters, form.parameters, name),
          ...roles.flatMap((role) => compare(old.type, form.type, role, name)),
        ]) ?? [`${name} is no longer a ${isValue ? 'value' : 'type'}`],
    );
  }

  const exported = before.filter(({ name }) => !name.startsWith(INSTANCE));
  // Values come first, because their signatures show which types are inputs.
  const meanings = [ts.SymbolFlags.Value, ts.SymbolFlags.Type];
  return [...new Set(meanings.flatMap((meaning) => exported.flatMap((was) => exportLosses(was, meaning))))];
}
