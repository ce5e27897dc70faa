import type { EntityMetadata } from '@mikro-orm/core';
import { alternatives, quoted } from '../request/suggest.js';
import { textOf } from '../values/text-of.js';
import { checkKeys, checkRoles } from './check-keys.js';
import { within } from './definition-error.js';
import type { Report } from './definition-error.js';
import type { FieldRules } from './entity.js';
import type { PolicyOptions } from './rule.js';
import { MASK_NAMES, isLabelTable } from './type-options.js';
import type { FieldOptions, LabelTable, TypeOptions } from './type-options.js';

export function rulesOf(options: FieldOptions = {}): FieldRules {
  const { roles, labels, mask, rules: values, writeOnly, visible } = options;
  return {
    roles,
    labels,
    values,
    writeOnly,
    visible,
    mask: typeof mask === 'string' || typeof mask === 'function' ? { as: mask } : mask,
  };
}

/** A field that querygate computes, which MikroORM need not know. */
export function isDerived({ path, json, as, aggregate }: FieldOptions = {}): boolean {
  return (path ?? json ?? as ?? aggregate) !== undefined;
}

function checkLabelTable(source: LabelTable, report: Report): void {
  checkKeys(source, ['table', 'value', 'label', 'where', 'em'], report);
  for (const key of ['table', 'value', 'label'] as const) {
    if (typeof source[key] !== 'string' || source[key] === '') report([key], 'Expected a name.');
  }
  for (const [column, constant] of Object.entries(source.where ?? {})) {
    if (constant !== null && !['string', 'number', 'boolean'].includes(typeof constant))
      report(['where', column], 'Expected a string, a number, a boolean or null.');
  }
}

function checkField(options: FieldOptions, report: Report): void {
  checkKeys(
    options,
    ['enum', 'roles', 'visible', 'mask', 'labels', 'rules', 'writeOnly', 'path', 'json', 'as', 'aggregate'],
    report,
  );
  checkKeys(
    options.rules ?? {},
    ['min', 'max', 'pattern', 'minLength', 'maxLength', 'bannedWords'],
    within(report, 'rules'),
  );
  checkRoles(options.roles, within(report, 'roles'));
  const { mask, labels } = rulesOf(options);
  if (isLabelTable(labels)) checkLabelTable(labels, within(report, 'labels'));
  if (!mask) return;
  checkKeys(mask, ['as', 'exceptRoles', 'lookup'], within(report, 'mask'));
  checkRoles(mask.exceptRoles, within(report, 'mask', 'exceptRoles'));
  if (typeof mask.as !== 'function' && !MASK_NAMES.includes(mask.as)) {
    report(['mask'], `Unknown mask ${quoted(textOf(mask.as))}. ${alternatives(textOf(mask.as), MASK_NAMES)}`);
  }
  if (labels) report(['labels'], 'A masked field cannot have labels, which would give its value away.');
}

function checkOptions(options: TypeOptions, meta: EntityMetadata, report: Report): void {
  checkKeys(
    options,
    [
      'key',
      'softDelete',
      'scope',
      'policy',
      'named',
      'fields',
      'relations',
      'version',
      'fill',
      'audit',
      'history',
      'messages',
    ],
    report,
  );
  const history: unknown = options.history;
  if (history !== undefined && (Object(history) !== history || Array.isArray(history)))
    report(['history'], 'Expected {} or { roles }.');
  else checkKeys(options.history ?? {}, ['roles'], within(report, 'history'));
  checkRoles(options.history?.roles, within(report, 'history', 'roles'));
  const messages: unknown = options.messages ?? {};
  if (Object(messages) !== messages || Array.isArray(messages)) report(['messages'], 'Expected an object of texts.');
  else {
    for (const [name, text] of Object.entries(messages as object))
      if (typeof text !== 'string' || text.trim() === '') report(['messages', name], 'Expected some text.');
  }
  const derived = Object.entries(options.fields ?? {}).flatMap(([name, field]) => (isDerived(field) ? name : []));
  const known = { fields: meta.props, relations: meta.relations };
  for (const section of ['fields', 'relations'] as const) {
    const names = [...known[section].map((property) => property.name), ...(section === 'fields' ? derived : [])];
    for (const name of Object.keys(options[section] ?? {}).filter((name) => !names.includes(name))) {
      report([section, name], `${meta.className} has no ${quoted(name)}. ${alternatives(name, names)}`);
    }
  }
  for (const [name, field] of Object.entries(options.fields ?? {})) {
    checkField(field ?? {}, within(report, 'fields', name));
  }
  for (const [name, relation] of Object.entries(options.relations ?? {})) {
    checkKeys(relation ?? {}, ['where', 'order', 'onDelete', 'private'], within(report, 'relations', name));
    if (!['boolean', 'undefined'].includes(typeof relation?.private))
      report(['relations', name, 'private'], 'Expected true or false.');
  }
  for (const key of ['policy', 'named'] as const) {
    const given: unknown = options[key];
    if (given !== undefined && (Object(given) !== given || Array.isArray(given)))
      report([key], 'Expected an object of rules.');
  }
  options.scope?.forEach((scope, index) => {
    const keys = 'where' in scope ? ['where', 'exceptRoles'] : ['path', 'claim', 'exceptRoles'];
    checkKeys(scope, keys, within(report, 'scope', index));
    checkRoles(scope.exceptRoles, within(report, 'scope', index, 'exceptRoles'));
  });
}

function mergePolicies(inherited: PolicyOptions = {}, own: PolicyOptions = {}): PolicyOptions {
  const merged = { ...inherited, ...own };
  return inherited.read === undefined || own.read === undefined
    ? merged
    : { ...merged, read: { all: [inherited.read, own.read] } };
}

/** A subclass adds to its ancestors' scopes and read policies, and may replace their other settings one by one. */
export function mergeTypeOptions(lineage: readonly TypeOptions[], meta: EntityMetadata, report: Report): TypeOptions {
  let merged: TypeOptions = {};
  for (const options of lineage) {
    checkOptions(options, meta, report);
    const fields = { ...merged.fields };
    for (const [name, field] of Object.entries(options.fields ?? {})) fields[name] = { ...fields[name], ...field };
    merged = {
      key: options.key ?? merged.key,
      softDelete: options.softDelete ?? merged.softDelete,
      scope: [...(merged.scope ?? []), ...(options.scope ?? [])],
      policy: mergePolicies(merged.policy, options.policy),
      named: { ...merged.named, ...options.named },
      version: options.version ?? merged.version,
      fill: { ...merged.fill, ...options.fill },
      audit: options.audit ?? merged.audit,
      history: options.history ?? merged.history,
      messages: options.messages ? { ...merged.messages, ...options.messages } : merged.messages,
      relations: { ...merged.relations, ...options.relations },
      fields,
    };
  }
  return merged;
}
