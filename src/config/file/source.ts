import { isAlias, isMap, isNode, isScalar, isSeq, LineCounter, parseDocument } from 'yaml';
import type { Document, Scalar, YAMLError, YAMLMap } from 'yaml';
import { quoted } from '../../request/suggest.js';
import { Problems } from './problems.js';
import type { At, Position } from './problems.js';

const DEEPEST = 64;
const MOST_ALIASED_VALUES = 200_000;
const START: Position = { line: 1, col: 1 };

const SYNTAX_MESSAGES: Partial<Record<YAMLError['code'], string>> = {
  MULTIPLE_DOCS: 'The file holds more than one YAML document. Remove this "---" and join them.',
  TAB_AS_INDENT: 'YAML does not allow tabs as indentation. Use spaces.',
  RESOURCE_EXHAUSTION: `Values are nested more than ${DEEPEST} deep.`,
};

/** What pasted text often holds. The parser stumbles over these, but blames something else. */
const SYNTAX_CAUSES: readonly [RegExp, string][] = [
  [/^```/m, 'This line is a Markdown fence. Remove it, and the one at the end.'],
  [/(?<=^[ \t]{0,200})\/[/*]/m, 'JSON has no comments, and those of YAML start with "#". Remove this one.'],
  [/(?<=^ {0,200}|^[\w -]{1,200}:)[\u00a0\u3000]/m, 'This is a non-breaking or wide space. Use an ordinary one.'],
];

type Container = Record<string, unknown>;

/** A YAML or JSON text as plain data that remembers where each part was written. */
export class Source {
  readonly problems: Problems;
  readonly value: unknown;
  private readonly positions = new WeakMap<object, Map<string, Position>>();
  private readonly lines = new LineCounter();
  private readonly document: Document;
  private aliasedValues = 0;

  /** Throws on a syntax error, after which nothing else in the text can be trusted. */
  constructor(file: string, text: string) {
    this.problems = new Problems(file, (at) => this.locate(at));
    this.document = parseDocument(text, {
      lineCounter: this.lines,
      schema: 'core',
      resolveKnownTags: false,
      prettyErrors: false,
      uniqueKeys: false,
    });
    const tags = this.document.warnings.filter(({ code }) => code === 'TAG_RESOLVE_FAILED');
    const [error] = [...this.document.errors, ...tags];
    if (error) {
      for (const [pattern, cause] of SYNTAX_CAUSES) {
        const index = text.search(pattern);
        if (index !== -1) this.fail(this.lines.linePos(index), cause);
      }
      const message = SYNTAX_MESSAGES[error.code] ?? `This is not valid YAML or JSON: ${error.message}.`;
      this.fail(this.lines.linePos(error.pos[0]), message);
    }
    this.value = this.convert(this.document.contents, 0, false);
  }

  get(at: At): unknown {
    return at.reduce<unknown>((value, key) => (holds(value, key) ? value[key] : undefined), this.value);
  }

  /** Takes a wrong part out, so that the rest can still be checked. Later items keep their positions. */
  remove(at: At): void {
    const parent = this.get(at.slice(0, -1));
    const key = at.at(-1) ?? '';
    if (!holds(parent, key)) return;
    if (!Array.isArray(parent)) return void Reflect.deleteProperty(parent, key);
    parent.splice(Number(key), 1);
    const kept = [...(this.positions.get(parent)?.values() ?? [])].filter((_, index) => index !== Number(key));
    this.positions.set(parent, new Map(kept.map((position, index) => [String(index), position])));
  }

  rename(at: At, from: string, to: string): void {
    const parent = this.get(at) as Container;
    parent[to] = parent[from];
    this.positions.get(parent)?.set(to, this.locate([...at, from]));
    this.remove([...at, from]);
  }

  /** Steps that the file leaves out, as short forms do, are skipped. In a list, a name finds the item of that name. */
  private locate(at: At): Position {
    let position = START;
    let value = this.value;
    for (const step of at) {
      const key = Array.isArray(value) && typeof step === 'string' ? value.indexOf(step) : step;
      if (!holds(value, key)) continue;
      position = this.positions.get(value)?.get(String(key)) ?? position;
      value = value[key];
    }
    return position;
  }

  private convert(node: unknown, depth: number, aliased: boolean): unknown {
    if (depth > DEEPEST) this.fail(this.positionOf(node), `Values are nested more than ${DEEPEST} deep.`);
    if (aliased && ++this.aliasedValues > MOST_ALIASED_VALUES) {
      this.fail(this.positionOf(node), `Aliases expand to more than ${MOST_ALIASED_VALUES} values.`);
    }
    if (isAlias(node)) {
      const target = node.resolve(this.document);
      if (!target) this.fail(this.positionOf(node), `No anchor &${node.source} comes before this alias.`);
      return this.convert(target, depth + 1, true);
    }
    if (isMap(node)) return this.convertMap(node, depth, aliased);
    if (!isSeq(node)) return isScalar(node) ? scalarValue(node) : null;
    const items = node.items.map((item) => this.convert(item, depth + 1, aliased));
    this.positions.set(items, new Map(node.items.map((item, index) => [String(index), this.positionOf(item)])));
    return items;
  }

  private convertMap(node: YAMLMap, depth: number, aliased: boolean): Container {
    const result: Container = {};
    const positions = new Map<string, Position>();
    const merged: unknown[] = [];
    for (const pair of node.items) {
      const position = this.positionOf(pair.key ?? node);
      if (!isScalar(pair.key)) this.fail(position, 'A key must be plain text. Put it in quotes.');
      const key = pair.key.source ?? '';
      if (key === 'bannedWords') keepSpellings(pair.value);
      const value = this.convert(pair.value, depth + 1, aliased);
      const earlier = positions.get(key);
      if (key === '<<') merged.push(...[value].flat());
      else if (key === '__proto__') this.problems.addAt(position, '"__proto__" cannot be a key. Choose another name.');
      else if (earlier) this.problems.addAt(position, `${quoted(key)} is also on line ${earlier.line}. Keep one.`);
      else {
        result[key] = value;
        positions.set(key, position);
      }
    }
    for (const base of merged) {
      if (!isMapping(base)) this.fail(this.positionOf(node), '"<<" takes a mapping, or an alias of one.');
      for (const [key, position] of this.positions.get(base) ?? []) {
        if (positions.has(key)) continue;
        result[key] = base[key];
        positions.set(key, position);
      }
    }
    this.positions.set(result, positions);
    return result;
  }

  private positionOf(node: unknown): Position {
    return isNode(node) && node.range ? this.lines.linePos(node.range[0]) : START;
  }

  private fail(position: Position, message: string): never {
    this.problems.addAt(position, message);
    throw this.problems.toError();
  }
}

/** A number that JavaScript would round or respell (`9007199254740993`, `007`, `1.10`) stays text. */
function scalarValue({ value, source }: Scalar): unknown {
  if (typeof value !== 'number' || source === undefined) return value;
  const isPlain = /^-?\d+(\.\d+)?$/.test(source);
  const isExact = String(value) === source && source.replace(/\D/g, '').length <= 15;
  return isPlain && !isExact ? source : value;
}

/** Among words, `0x1F`, `1e3` and `+86` are not numbers. */
function keepSpellings(words: unknown): void {
  for (const word of isSeq(words) ? words.items : [])
    if (isScalar(word) && typeof word.value === 'number') word.value = word.source;
}

export function isMapping(value: unknown): value is Container {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

function holds(value: unknown, key: string | number): value is Container {
  return typeof value === 'object' && value !== null && Object.hasOwn(value, key);
}
