import { Ctx, Field, Int, Resolver, Root } from 'type-graphql';
import { ListQuery } from '../../src/index.js';
import type { peopleModel } from '../support/people.js';

// What the properties add to the people of cases/fixture.sql: containers, computed fields and child pages.

type Model = ReturnType<typeof peopleModel>;

export const MORE_COLUMNS = `;
  alter table person add colors text[], add attrs jsonb, add vault jsonb, add span int4range, add net cidr, add bio text`;

const aggregate = (relation: string, fn: string, field?: string) => ({ aggregate: { relation, fn, field } });

export const COMPUTED: Record<'Person' | 'Team', any> = {
  Person: {
    width: { path: 'attrs', json: ['size', 'width'], as: 'decimal' },
    isNew: { path: 'attrs', json: ['new'], as: 'boolean' },
    nickname: { path: 'attrs', json: ['names', 0], as: 'text' },
    pin: { path: 'vault', json: ['size', 'width'], as: 'decimal' },
    tagCount: aggregate('tags', 'COUNT'),
    topWeight: aggregate('tags', 'MAX', 'weight'),
    weightSum: aggregate('tags', 'SUM', 'weight'),
    skillCount: aggregate('skills', 'COUNT'),
  },
  Team: { memberCount: aggregate('members', 'COUNT'), topBalance: aggregate('members', 'MAX', 'balance') },
};

export function extendModel({ Person, Team, entities }: Model) {
  const person = entities.find(({ meta }) => meta.class === Person) as any;
  const types = { colors: 'string[]', attrs: 'json', vault: 'json', bio: 'text' };
  for (const [name, type] of Object.entries(types)) person.addProperty(name, type, { nullable: true });
  person.addProperty('span', 'string', { columnType: 'int4range', nullable: true });
  person.addProperty('net', 'string', { columnType: 'cidr', nullable: true });
  for (const type of [Person, Team]) {
    for (const name of Object.keys(COMPUTED[type.name as 'Person' | 'Team'])) {
      const scalar = /Count|topWeight/.test(name) ? Int : name === 'isNew' ? Boolean : String;
      Field(() => scalar, { nullable: true })(type.prototype, name);
    }
  }
}

/** Lists of people through a foreign key and through a join table. */
export function childPages({ Team, Skill }: Model, people: any) {
  @Resolver(() => Team)
  class TeamPages {
    @ListQuery(people)
    membersPage(query: any, @Root() _team: object, @Ctx('em') em: any) {
      return query.page(em);
    }
  }

  @Resolver(() => Skill)
  class SkillPages {
    @ListQuery(people, { relation: 'people' })
    peoplePage(query: any, @Ctx('em') em: any) {
      return query.page(em);
    }
  }
  return [TeamPages, SkillPages];
}
