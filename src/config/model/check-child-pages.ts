import { alternatives, quoted } from '../../request/suggest.js';
import type { Config } from '../file/config-shape.js';
import type { Problems } from '../file/problems.js';
import type { TypeModel } from './model.js';

export function checkChildPages(type: TypeModel, { lists }: Config, problems: Problems): void {
  for (const {
    name,
    link,
    target,
    config: { list, private: isPrivate },
  } of type.relations) {
    if (list === undefined) continue;
    const at = ['types', type.name, 'relations', name, 'list'];
    const fitting = Object.entries(lists).flatMap(([each, { type: listed }]) => (listed === target.name ? each : []));
    if (isPrivate)
      problems.add(at, `"list" lets clients page ${quoted(name)}, which is private. Remove one of the two.`);
    else if (link.kind !== 'toMany' && link.kind !== 'through')
      problems.add(at, '"list" pages children, so it goes on a to-many relation.');
    else if (!fitting.includes(list) && !problems.has(['lists', list]))
      problems.add(at, `${quoted(list)} is no list of ${target.name}. ${alternatives(list, fitting)}`);
    else if ([...type.fields, ...type.relations].some((member) => member.name === `${name}Page`)) {
      problems.add(at, `This adds the field ${name}Page, which ${type.name} has already. Rename one.`);
    }
  }
}
