import type { NamedPath, WhitelistOptions } from '../../list/list-options.js';
import { alternatives, listed, quoted } from '../../request/suggest.js';
import type { QueryGroup } from '../../request/types.js';
import type { ListConfig } from '../file/list-shape.js';
import type { At, Problems } from '../file/problems.js';
import type { TypeModel } from './model.js';

/**
 * Holds every path in the file to the declared fields and relations. Entities also have properties for keys, scopes
 * and the other ends of relations, which the core would accept and suggest like any other.
 */
export class PathChecker {
  private readonly failed = new Set<string>();

  constructor(private readonly problems: Problems) {}

  /** Whether `at` lies in an entry whose path leads nowhere. That has been reported, or its cause has. */
  covers(at: At): boolean {
    return at.some((_, index) => this.failed.has(JSON.stringify(at.slice(0, index + 1))));
  }

  checkType(type: TypeModel): void {
    for (const { name, config, target } of type.relations) {
      const at = ['types', type.name, 'relations', name];
      this.group([...at, 'where'], target, config.where);
      config.order?.forEach(({ column }, index) => this.follow([...at, 'order', index], 'column', target, column));
    }
  }

  checkList(at: At, type: TypeModel, list: ListConfig): void {
    const pathOf = (item: NamedPath): string => (typeof item === 'string' ? item : item.path);
    this.whitelist(at, type, list);
    this.group([...at, 'where'], type, list.where);
    for (const section of ['orders', 'facets', 'keyword'] as const) {
      list[section]?.forEach((item, index) => this.follow([...at, section, index], 'path', type, pathOf(item)));
    }
    for (const [name, metric] of Object.entries(list.metrics ?? {})) {
      this.follow([...at, 'metrics', name], 'path', type, 'path' in metric ? metric.path : name);
    }
    list.defaultOrder?.forEach(({ column }, index) => {
      const entry = [...at, 'defaultOrder', index];
      const order = list.orders?.findIndex((item) => typeof item !== 'string' && item.name === column) ?? -1;
      if (order === -1) this.follow(entry, 'column', type, column);
      else if (this.covers([...at, 'orders', order])) this.failed.add(JSON.stringify(entry));
    });
  }

  private whitelist(at: At, type: TypeModel, { filters = {}, relations = {} }: WhitelistOptions): void {
    for (const [name, filter] of Object.entries(filters)) {
      const { path, ops } = typeof filter === 'object' && 'ops' in filter ? filter : { path: undefined, ops: filter };
      const entry = [...at, 'filters', name];
      const lostPath = path === undefined && this.problems.has([...entry, 'path']);
      const lostOps = this.problems.has(entry) && ops.length === 0;
      if (!lostPath) this.follow(entry, 'path', type, path ?? name);
      if (lostPath || lostOps) this.failed.add(JSON.stringify(entry));
    }
    for (const [name, relation] of Object.entries(relations)) {
      const target = this.followRelation([...at, 'relations', name], 'path', type, relation.path ?? name);
      if (target) this.whitelist([...at, 'relations', name], target, relation);
    }
  }

  private group(at: At, owner: TypeModel, group: QueryGroup | undefined): void {
    const type = group?.relation ? this.followRelation(at, 'relation', owner, group.relation) : owner;
    if (!group || !type) return;
    // A group that lost a malformed part may now look empty.
    if (this.problems.has(at) && !group.filters?.length && !group.groups?.length) this.failed.add(JSON.stringify(at));
    group.filters?.forEach(({ field }, index) => this.follow([...at, 'filters', index], 'field', type, field));
    group.groups?.forEach((inner, index) => {
      this.group([...at, 'groups', index], type, inner);
    });
  }

  private followRelation(entry: At, key: string, root: TypeModel, path: string): TypeModel | undefined {
    const target = this.follow(entry, key, root, path);
    if (target || this.covers(entry)) return target;
    this.failed.add(JSON.stringify(entry));
    const relations = listed(root.relations.map(({ name }) => name));
    this.problems.add([...entry, key], `${quoted(path)} is a field, not a relation. ${root.name} has: ${relations}.`);
    return undefined;
  }

  /** Returns the type that the path leads to, if it ends in a relation. */
  private follow(entry: At, key: string, root: TypeModel, path: string): TypeModel | undefined {
    let type: TypeModel | undefined = root;
    for (const step of path.split('.')) {
      const owner: TypeModel | undefined = type;
      type = owner?.relations.find(({ name }) => name === step)?.target;
      if (type || owner?.fields.some(({ name }) => name === step)) continue;
      this.failed.add(JSON.stringify(entry));
      if (!owner) {
        this.problems.add(
          [...entry, key],
          `The path ${quoted(path)} goes on after a field. End it before ${quoted(step)}.`,
        );
      } else if (!['fields', 'relations'].some((section) => this.problems.has(['types', owner.name, section, step]))) {
        const names = [...owner.fields, ...owner.relations].map(({ name }) => name);
        const problem = `${owner.name} has no field or relation ${quoted(step)}.`;
        this.problems.add([...entry, key], `${problem} ${alternatives(step, names)}`);
      }
      return undefined;
    }
    return type;
  }
}
