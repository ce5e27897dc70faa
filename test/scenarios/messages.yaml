# A type's own words for a constraint, and messages that a trigger or a function raises.
- name: messages
  schema: |
    create domain percent as int constraint percent_range check (value between 0 and 100);
    create table team(id int primary key, tenant text not null default 'n');
    create table tag(id int primary key, tenant text not null default 'n');
    create table job(id int primary key, tenant text not null default 'n', title text, code text, seat int, share percent, during int4range,
      team_id int constraint job_team references team, backup_id int constraint job_backup references team deferrable initially deferred,
      hours int constraint positive check (hours > 0), constraint one_seat unique (seat) deferrable initially deferred,
      constraint no_overlap exclude using gist (during with &&), constraint unworded check (hours < 1000));
    create unique index job_code on job(code);
    create table step(id serial primary key, job_id int constraint step_job references job, rank int constraint ranked check (rank > 0), label text);
    create table job_tag(job_id int references job, tag_id int constraint known_tag references tag, primary key (job_id, tag_id), constraint not_nine check (tag_id <> 9));
    create table ledger(job_id int constraint booked_once primary key);
    create table shift(id int, day int, code text, constraint shift_key primary key (id, day)) partition by range (day);
    create table shift_early partition of shift for values from (0) to (10) partition by range (day);
    create table shift_first partition of shift_early for values from (0) to (10);
    create view open_job as select id, hours from job;
    create function vet() returns trigger language plpgsql as $$ begin
      if new.title = 'rude' then raise exception 'Mind <your> "words", 100%%.' using errcode = 'QG001', column = 'title', detail = 'DETAIL-1'; end if;
      if new.title = 'vague' then raise exception 'Say more.' using errcode = 'QG001'; end if;
      if new.title = 'secret' then raise exception 'INTERNAL-1'; end if;
      if new.title = 'named' then raise exception 'INTERNAL-2' using errcode = 'check_violation', constraint = 'positive'; end if;
      return new; end $$;
    create trigger vet before insert or update on job for each row execute function vet();
    create function balance() returns trigger language plpgsql as $$ begin
      if new.title = 'late' then raise exception 'Too late.' using errcode = 'QG001'; end if;
      if new.title = 'odd' then raise exception 'INTERNAL-3'; end if;
      return null; end $$;
    create constraint trigger balanced after update on job deferrable initially deferred for each row execute function balance();
    create function keep() returns trigger language plpgsql as $$ begin
      if old.label = 'kept' then raise exception 'This step stays.' using errcode = 'QG001'; end if; return old; end $$;
    create trigger keep before delete on step for each row execute function keep();
    create function book(p_id int) returns void language sql as 'insert into ledger values (p_id)';
  data: |
    truncate team, tag, job, step, job_tag, ledger, shift;
    insert into team values (1, 'n'), (2, 's'), (3, 'n');
    insert into tag values (1, 'n'), (2, 's'), (9, 'n');
    insert into job(id, tenant, code, seat, during, team_id) values (1, 'n', 'a', 1, '[1,5)', 1), (2, 'n', 'b', 2, null, null), (3, 's', 'c', 3, null, null);
    insert into step values (100, 2, 1, 'kept');
    insert into job_tag values (1, 1);
    insert into ledger values (1);
    insert into shift values (1, 1, 'a');
  config:
    auth: { jwt: { secretEnv: JWT_SECRET } }
    types:
      Team:
        table: team
        scope: &scope [{ column: tenant, claim: tenant }]
        fields: [id]
        messages: { job_team: This team still has jobs. }
      Tag:
        table: tag
        scope: *scope
        fields: [id]
        messages: { known_tag: This tag is in use. }
        relations: { jobs: { type: Job, through: job_tag, onDelete: restrict } }
      Job:
        table: job
        scope: *scope
        fields: [id, title, code, seat, share, during, hours]
        relations:
          team: { type: Team, column: team_id }
          backup: { type: Team, column: backup_id }
          steps: { type: Step, foreignColumn: job_id, onDelete: cascade }
          tags: { type: Tag, through: job_tag }
        messages:
          positive: Hours must be above zero.
          job_pkey: That number is taken.
          job_code: That code is taken.
          no_overlap: Another job runs then.
          job_team: Choose a team.
          job_backup: Choose a backup.
          one_seat: That seat is taken.
          percent_range: Give a percentage.
          balanced: The job does not balance.
          known_tag: Choose a tag.
          not_nine: That tag is retired.
      Step: { table: step, fields: [id, rank], messages: { ranked: Ranks start at one. } }
      Ledger: { table: ledger, fields: [jobId], messages: { booked_once: It has been booked. } }
      Shift: { table: shift, fields: [id, day], messages: { shift_key: That shift exists. } }
      OpenJob: { table: open_job, key: id, fields: [id, hours], messages: { positive: Enter some hours. } }
    lists:
      teamPage: { type: Team, record: team, writes: { delete: {} } }
      tagPage: { type: Tag, record: tag, writes: { delete: {} } }
      shiftPage: { type: Shift, record: shift, writes: { create: { fields: [id, day] } } }
      openJobPage: { type: OpenJob, record: openJob, writes: { update: { fields: [hours] } } }
      jobPage:
        type: Job
        record: job
        writes:
          create: { fields: [id, title, code, hours] }
          update: { fields: [title, code, seat, share, during, hours, team, backup, tags], children: { steps: { fields: [rank] } } }
          upsert: { on: [id], fields: [id, hours] }
          delete: {}
          actions: { book: { call: book } }
  as: { sub: ann, tenant: n }
  steps:
    - name: a check
      ask: 'mutation { updateJob(key: {id: 1}, values: {hours: 0}) { id } }'
      error: { reason: check.failed, inputPath: [values, hours] }
      has: Hours must be above zero.
    - name: a check with no message
      ask: 'mutation { updateJob(key: {id: 1}, values: {hours: 1000}) { id } }'
      error: { reason: check.failed, inputPath: [values, hours] }
      has: fails a check in the database
    - name: a unique index
      ask: 'mutation { updateJob(key: {id: 1}, values: {code: "b"}) { id } }'
      error: { reason: unique.conflict, inputPath: [values, code] }
      has: That code is taken.
    - name: an exclusion
      ask: 'mutation { updateJob(key: {id: 2}, values: {during: "[2,3)"}) { id } }'
      error: { reason: unique.conflict }
      has: Another job runs then.
    - name: a domain
      ask: 'mutation { updateJob(key: {id: 1}, values: {share: 101}) { id } }'
      error: { reason: check.failed }
      has: Give a percentage.
    - name: a missing row
      ask: 'mutation { updateJob(key: {id: 1}, values: {team: {id: 7}}) { id } }'
      error: { reason: reference.unknown, inputPath: [values, team] }
      has: Choose a team.
    - name: a hidden row
      ask: 'mutation { updateJob(key: {id: 1}, values: {team: {id: 2}}) { id } }'
      error: { reason: reference.unknown, inputPath: [values, team] }
      has: Choose a team.
    - name: a missing row, at the commit
      ask: 'mutation { updateJob(key: {id: 1}, values: {backup: {id: 7}}) { id } }'
      error: { reason: reference.unknown, inputPath: [values, backup] }
      has: Choose a backup.
    - name: a hidden row, at the commit
      ask: 'mutation { updateJob(key: {id: 1}, values: {backup: {id: 2}}) { id } }'
      error: { reason: reference.unknown, inputPath: [values, backup] }
      has: Choose a backup.
    - name: the other end of a foreign key
      ask: 'mutation { deleteTeam(key: {id: 1}) { id } }'
      error: { reason: reference.used }
      has: This team still has jobs.
    - name: a relation that restricts
      ask: 'mutation { deleteTag(key: {id: 1}) { id } }'
      error: { reason: reference.used }
      has: This tag is in use.
    - name: a deferred constraint
      ask: 'mutation { updateJob(key: {id: 1}, values: {seat: 2}) { id } }'
      error: { reason: unique.conflict }
      has: That seat is taken.
    - name: a constraint trigger
      ask: 'mutation { updateJob(key: {id: 1}, values: {title: "odd"}) { id } }'
      error: { reason: check.failed }
      has: The job does not balance.
      lacks: INTERNAL-3
    - name: a trigger that names a constraint
      ask: 'mutation { updateJob(key: {id: 1}, values: {title: "named"}) { id } }'
      error: { reason: check.failed }
      has: Hours must be above zero.
      lacks: INTERNAL-2
    - name: a partition's index
      ask: 'mutation { createShift(values: {id: 1, day: 1}) { id } }'
      error: { reason: unique.conflict }
      has: That shift exists.
    - name: a view
      ask: 'mutation { updateOpenJob(key: {id: 1}, values: {hours: 0}) { id } }'
      error: { reason: check.failed }
      has: Enter some hours.
    - name: a batch
      ask: 'mutation { createJobMany(values: [{id: 5, hours: 1}, {id: 6, hours: 0}]) { id } }'
      error: { reason: check.failed, inputPath: [values, 1, hours] }
      has: Hours must be above zero.
    - name: a child
      ask: 'mutation { updateJob(key: {id: 1}, values: {steps: [{rank: 0}]}) { id } }'
      error: { reason: check.failed, inputPath: [values, steps, 0, rank] }
      has: Ranks start at one.
    - name: a link to a missing row
      ask: 'mutation { updateJob(key: {id: 1}, values: {tags: [{id: 7}]}) { id } }'
      error: { reason: reference.unknown }
      has: Choose a tag.
    - name: a link to a hidden row
      ask: 'mutation { updateJob(key: {id: 1}, values: {tags: [{id: 2}]}) { id } }'
      error: { reason: reference.unknown }
      has: Choose a tag.
    - name: a join table's check
      ask: 'mutation { updateJob(key: {id: 1}, values: {tags: [{id: 9}]}) { id } }'
      error: { reason: check.failed }
      has: That tag is retired.
    - name: an upsert onto a hidden row
      ask: 'mutation { upsertJobMany(values: [{id: 3, hours: 1}]) { id } }'
      error: { reason: unique.conflict }
      has: That number is taken.
    - name: an action's function
      ask: 'mutation { bookJob(key: {id: 1}) { id } }'
      error: { reason: unique.conflict }
      has: It has been booked.
    - name: a raised message, at its column
      ask: 'mutation { updateJob(key: {id: 1}, values: {title: "rude"}) { id } }'
      error: { reason: check.failed, inputPath: [values, title] }
      has: '"Mind <your> \"words\", 100%."'
      lacks: DETAIL-1
    - name: a raised message in a batch
      ask: 'mutation { createJobMany(values: [{id: 5}, {id: 6, title: "vague"}, {id: 7}]) { id } }'
      error: { reason: check.failed, inputPath: [values, 1] }
      has: Say more.
    - name: a raised message at the commit
      ask: 'mutation { updateJob(key: {id: 1}, values: {title: "late"}) { id } }'
      error: { reason: check.failed }
      has: Too late.
    - name: a raised message in a cascade
      ask: 'mutation { deleteJob(key: {id: 2}) { id } }'
      error: { reason: check.failed }
      has: This step stays.
    - name: any other raised message
      ask: 'mutation { updateJob(key: {id: 1}, values: {title: "secret"}) { id } }'
      error: { reason: check.failed }
      has: fails a check in the database
      lacks: INTERNAL-1
