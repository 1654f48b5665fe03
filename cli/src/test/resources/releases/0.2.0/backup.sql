-- A backup of Spillway, with schema 2
set client_encoding = 'UTF8';
begin;
create schema spillway;
create schema if not exists category;

-- A job's order is (epoch << 48) + its offset in the ingest topic. A topic that is made anew starts
-- at offset 0 again, and so gets a higher epoch.
create table spillway.epoch (
  epoch      integer generated always as identity primary key,
  topic_id   text not null unique,
  registered bigint not null default 0 -- Every request below this offset has its row in job.
);

-- A job's row stays for good: it is what turns away a message that comes again, however late.
create table spillway.job (
  id           text primary key,
  job_order    bigint not null,
  attempt      integer not null default 0,
  state        text not null default 'queued' check (state in ('queued', 'running', 'done', 'failed', 'cancelled')),
  source       text not null,
  size         bigint,
  content_hash text,
  mapping      text,
  inferred     boolean,
  collections  text[],
  replay_of    text,
  replaced     boolean not null default false,
  folder_id    bigint,
  submitted    timestamptz not null,
  known        timestamptz not null default now(), -- Bounds submitted, should Kafka's clock be ahead.
  finished     timestamptz,
  error        text,
  records      bigint not null default 0,
  created      bigint not null default 0,
  updated      bigint not null default 0,
  unchanged    bigint not null default 0,
  superseded   bigint not null default 0,
  deleted      bigint not null default 0,
  rejected     bigint not null default 0,
  by_load      boolean not null default false,    -- A command runs it in its own process.
  request      text,                              -- That command's; others are in the ingest topic.
  plan_id      bigint,                            -- Of the first plan that arrived for this attempt.
  plan         bytea,
  announced    boolean not null default false,    -- Whether plan is that one, and not an earlier attempt's.
  partitions   integer,
  splits       integer,
  closed_marks bigint not null default 0,
  touched      timestamptz not null default now(),
  resent       integer not null default 0,        -- Times since it last came further.
  doomed       timestamptz,                       -- When it passed its limit of rejects.
  deferred     boolean not null default false,    -- It is ordered, and is sent again when its turn has come.
  parts        text[],                            -- Of a folder or archive: the jobs that load what is in it.
  told         boolean not null default false,    -- Whether the webhook has heard of its end.
  pruned       boolean not null default false
);
create index job_by_order on spillway.job (job_order);
-- An upload's location holds its content's hash, so the mended file is known by its name.
create function spillway.source_name(source text) returns text language sql immutable strict parallel safe
  return regexp_replace(source, '^blob://\w+/[0-9]+/', 'upload:');
create index job_failed on spillway.job using hash (spillway.source_name(source)) where state in ('failed', 'cancelled');
create index job_unfinished on spillway.job (job_order) where state in ('queued', 'running');
create index job_unpruned on spillway.job (job_order) where not pruned;
create index job_untold on spillway.job (finished) where finished is not null and not told and not pruned;

create table spillway.job_tally (
  job_id text not null references spillway.job on delete cascade,
  name   text not null,
  count  bigint not null
);
create index job_tally_by_job on spillway.job_tally (job_id);

-- How far each partition's share of each split is stored. It moves with the rows, in their transaction.
create table spillway.mark (
  job_id     text not null,
  attempt    integer not null,
  split      integer not null,
  partition  integer not null,
  high_water bigint not null default 0,
  closed     boolean not null default false,
  primary key (job_id, attempt, split, partition)
);

create table spillway.reject (
  id         bigint generated always as identity primary key,
  job_id     text not null references spillway.job on delete cascade,
  job_offset bigint not null,
  line       bigint not null,
  col        bigint not null,
  message    text not null,
  excerpt    text not null,
  xml        bytea,
  context    bytea
);
create index reject_by_job on spillway.reject (job_id, job_offset);

-- Takes a run of ids and returns the first. Nothing else may draw on the sequence. The exception frees
-- the lock at once, and does not undo what was done to a sequence.
create sequence spillway.node_id start 2001;
create function spillway.new_node_ids(wanted integer) returns bigint language plpgsql as $$
declare
  first bigint;
begin
  perform pg_advisory_xact_lock(x'535000FF'::integer, 0);
  first := nextval('spillway.node_id');
  perform setval('spillway.node_id', first + wanted - 1);
  raise sqlstate 'SW001';
exception when sqlstate 'SW001' then
  return first;
end $$;

-- A node is known by (collection, key) or, without a key, by (collection, origin): its source's content
-- and its place there. (job_order, job_offset) is its stamp; job_offset is (the job's attempt << 50)
-- + the record's offset. There are no foreign keys, because checking them would cost more than
-- writing the rows.
create table spillway.node (
  id            bigint primary key default spillway.new_node_ids(1),
  parent_id     bigint,
  job_order     bigint not null default 0,
  job_offset    bigint not null default 0,
  created_order bigint not null default 0,
  line          bigint,
  created       timestamptz not null default now(),
  modified      timestamptz not null default now(),
  subtype       integer not null,
  collection    text collate "C",
  key           text collate "C",
  origin        text collate "C",
  parent_key    text collate "C",
  name          text,
  extended_data jsonb,
  description   text,
  url           text,
  original_id   bigint,           -- What a shortcut points to,
  original_key  text collate "C", -- and how its record named that.
  version_num   bigint,
  edited        timestamptz       -- By hand. A job that was submitted before then leaves the node alone.
);
-- The column that differs comes first, which halves the comparisons.
create unique index node_by_key on spillway.node (key, collection) where key is not null;
create unique index node_by_origin on spillway.node (origin, collection) where origin is not null;
create index node_with_parent_key on spillway.node (collection) where parent_key is not null or original_key is not null;
create index node_by_parent on spillway.node (parent_id, id);
create index node_by_name on spillway.node (parent_id, lower(left(name, 200))) where subtype <> 30000;
create unique index node_mapping_folder on spillway.node (name)
  where parent_id = 2000 and subtype = 0 and collection is null;
insert into spillway.node (id, subtype, name) values (2000, 141, 'Enterprise');

-- A node has as many children as the sum of its rows. Writers add rows, so that none waits for another.
create table spillway.child_count (
  parent_id bigint not null,
  children  bigint not null
);
create index child_count_by_parent on spillway.child_count (parent_id);
create function spillway.count_children(parent bigint, more bigint) returns void language plpgsql as $$
begin
  with folded as (
    delete from spillway.child_count
    where ctid = any(array(select ctid from spillway.child_count where parent_id = parent for update skip locked))
    returning children)
  insert into spillway.child_count select parent, more + coalesce(sum(children), 0) from folded;
end $$;

create table spillway.version (
  node_id   bigint not null,
  number    bigint not null,
  id        bigint generated always as identity,
  created   timestamptz not null default now(),
  file_name text,
  mime_type text,
  sha256    text, -- Null if the source had no content for it.
  size      bigint,
  origin    text, -- The record of a control file that added it, which must not add it again.
  primary key (node_id, number)
);

-- The stamp of a key's last delete, so that an older record that arrives later stays deleted.
create table spillway.tombstone (
  collection text collate "C" not null,
  key        text collate "C" not null,
  job_order  bigint not null,
  job_offset bigint not null,
  edited     timestamptz,
  primary key (collection, key)
);

-- The last job that synchronised a collection: a tombstone for every key that it did not mention.
create table spillway.floor (
  collection text collate "C" primary key,
  job_order  bigint not null
);

create table spillway.category (
  catid      integer generated always as identity primary key,
  catname    text not null unique,
  table_name text not null unique,
  path       text -- As a control file named it.
);

-- A set has a row of its own, with no column, and its members name it in setname.
create table spillway.catregionmap (
  catid       integer not null references spillway.category on delete cascade,
  catname     text not null,
  setname     text,
  attrid      integer not null,
  attrname    text not null,
  attrtype    integer not null,
  regionname  text generated always as ('Attr_' || catid::text || '_' || attrid::text) stored,
  type        text not null,
  many        boolean not null,
  table_name  text not null,
  column_name text,
  indexed     boolean not null default false,
  primary key (catid, attrid)
);

create table spillway.schedule (
  name         text primary key,
  source       text not null,
  request      text not null,                   -- That of each of its jobs, but for the source.
  cron         text not null,
  zone         text not null,
  sync         boolean not null,
  keep_going   boolean not null,
  next_run     timestamptz,                     -- Null while it is paused.
  created      timestamptz not null default now(),
  last_success timestamptz,
  listing      text not null default '',        -- With sync: a hash of all files and their versions,
  generation   bigint not null default 0        -- and how often that has changed.
);

-- The last job for a file or an archive's member. An archive has a row with no job once all its members have theirs.
create table spillway.schedule_file (
  schedule text not null references spillway.schedule on delete cascade,
  location text collate "C" not null,
  version  text not null,
  job_id   text,
  run      bigint not null,
  primary key (schedule, location)
);

create table spillway.schedule_run (
  id       bigint generated always as identity primary key,
  schedule text not null references spillway.schedule on delete cascade,
  started  timestamptz not null default now(),
  finished timestamptz,
  state    text not null default 'running' check (state in ('running', 'done', 'failed')),
  jobs     integer not null default 0,
  rejected bigint not null default 0,
  error    text,
  told     boolean not null default false
);
create index schedule_run_by_schedule on spillway.schedule_run (schedule, id);

-- The firings that are due, with the columns that db-scheduler asks for.
create table spillway.schedule_firing (
  task_name            text not null,
  task_instance        text not null,
  task_data            bytea,
  execution_time       timestamptz not null,
  picked               boolean not null,
  picked_by            text,
  last_success         timestamptz,
  last_failure         timestamptz,
  consecutive_failures integer,
  last_heartbeat       timestamptz,
  version              bigint not null,
  priority             smallint,
  primary key (task_name, task_instance)
);

-- How timestamps read when their column is widened to text, whatever the session's zone.
create function spillway.as_text(moment timestamptz) returns text language sql immutable strict
  return (to_json(moment at time zone 'UTC') #>> '{}') || 'Z';
create function spillway.as_text(moments timestamptz[]) returns text[] language sql immutable strict
  return array(select spillway.as_text(m) from unnest(moments) with ordinality as u (m, n) order by n);

-- What the trigram index of a list of texts is built on.
create function spillway.joined(texts text[]) returns text language sql immutable strict parallel safe
  return array_to_string(texts, E'\n');

-- Views in the shape of Content Server's tables. llattrdata is made anew with each category.
create view spillway.dtree as
  select id as dataid, coalesce(parent_id, -1) as parentid, coalesce(name, key collate "default") as name, subtype,
         description as dcomment, created as createdate, modified as modifydate,
         coalesce(version_num, 0) as versionnum,
         (select coalesce(sum(children), 0)::bigint from spillway.child_count c where c.parent_id = n.id) as childcount,
         extended_data as extendeddata, original_id as originaldataid
  from spillway.node n;

create view spillway.dversdata as
  select node_id as docid, number as version, id as versionid, null::text as vertype, created as vercdate,
         file_name as filename, substring(file_name from '\.([^.]+)$') as filetype, size as datasize,
         mime_type as mimetype, sha256
  from spillway.version;

create view spillway.llattrdata_none as
  select null::bigint as id, null::integer as defid, null::integer as attrid, null::integer as attrtype,
         null::integer as entrynum, null::integer as setentrynum, null::bigint as valint,
         null::double precision as valreal, null::timestamptz as valdate, null::text as valstr, null::text as vallong
  where false;

create function spillway.gather_llattrdata(without integer) returns void language plpgsql as $$
begin
  perform pg_advisory_xact_lock(x'535000FE'::integer, 0);
  execute format(
    'create or replace view spillway.llattrdata as
       select a.id, coalesce(n.version_num, 0) as vernum, defid, 1 as defvern, attrid, attrtype, entrynum, setentrynum,
              valint, valreal, valdate, valstr, vallong
       from (table spillway.llattrdata_none %s) a left join spillway.node n on n.id = a.id',
    (select string_agg('union all table spillway.llattrdata_' || catid, ' ' order by catid) from spillway.category
     where catid <> without and to_regclass('spillway.llattrdata_' || catid) is not null));
end $$;
select spillway.gather_llattrdata(0);
-- Under a publication, PostgreSQL refuses to delete from a table that has no key.
alter table spillway.job_tally replica identity full;
alter table spillway.child_count replica identity full;

-- An ingest topic that comes back after another one gets a further epoch, from first_offset on.
-- (checked_offset, checked_time) is the last message that was registered. If the topic shows
-- another time at that offset, it has lost its end and has given out offsets again.
alter table spillway.epoch
  drop constraint epoch_topic_id_key,
  add first_offset   bigint not null default 0,
  add checked_offset bigint,
  add checked_time   timestamptz;
create index epoch_by_topic on spillway.epoch (topic_id, epoch);

-- The order of the job at an offset. is_new says that it has only just been submitted; otherwise
-- the clocks of the brokers tell whether it is newer than the jobs of a later epoch.
create function spillway.order_of(topic text, place bigint, sent timestamptz, is_new boolean) returns bigint
language plpgsql as $$
declare
  own spillway.epoch;
  next_epoch bigint;
  last_known bigint;
begin
  for locked in 0..1 loop
    select * into own from spillway.epoch where topic_id = topic and first_offset <= place order by epoch desc limit 1;
    if found then
      next_epoch := (own.epoch + 1)::bigint << 48;
      if (select is_new or submitted <= sent from spillway.job where job_order >= next_epoch order by job_order limit 1) is not true then
        return (own.epoch::bigint << 48) + place;
      end if;
      select max(job_order) - (own.epoch::bigint << 48) into last_known from spillway.job where job_order < next_epoch;
      if last_known >= place then
        return (own.epoch::bigint << 48) + place;
      elsif (select max(epoch) from spillway.epoch) > 30000 then
        raise 'several Kafkas have taken turns on this database too often; use only the last one, or a new topics.prefix'
          using errcode = 'object_not_in_prerequisite_state';
      end if;
    end if;
    perform pg_advisory_xact_lock(x'535000FB'::integer, 0);
  end loop;
  insert into spillway.epoch (topic_id, first_offset, registered, checked_offset, checked_time)
  values (topic, greatest(0, last_known + 1, own.first_offset), coalesce(own.registered, 0), own.checked_offset, own.checked_time)
  returning * into own;
  return (own.epoch::bigint << 48) + place;
end $$;

alter table spillway.job
  add may_sync   boolean not null default false, -- While it is unfinished, later jobs keep track of what it mentions.
  add root       text,                           -- The name of its source's root element.
  add mended_by  text,                           -- The job that has loaded the mended source of this failed one.
  add left_over  boolean not null default false, -- A later job has warned of the keyless nodes that this one left.
  add waits_for  text[],                         -- The transactions that keep it from altering a table,
  add waiting    text,                           -- and the same in words.
  add after_job  text,                           -- No worker gets it before that job has ended.
  add took_id_of text;                           -- Kafka gave its request the offset, and so the id, of that job.
alter table spillway.job alter may_sync set default true;
create index job_waiting on spillway.job (job_order) where waits_for is not null;
create index job_after_another on spillway.job (job_order) where after_job is not null;
create index job_by_id_taken on spillway.job (took_id_of) where took_id_of is not null;

-- What one kind of record sets on a node. The id is a hash of the fields.
create table spillway.field_set (
  id     bigint primary key,
  fields text[] not null
);

-- The record with the node's stamp has set the fields of field_set, which is null if that is not
-- known. stamps says who has set the others, and is null if nobody has; see NodeStamps.
alter table spillway.node add field_set bigint, add stamps jsonb;
update spillway.node set stamps = jsonb_build_object('edits', jsonb_build_object('*', (extract(epoch from edited) * 1000000)::bigint))
where edited is not null and collection is not null;

-- The runs of ids that the nodes of a collection were given. It finds them as an index on
-- node.collection would, and costs a load one row for each batch and not one for each node.
create table spillway.id_range (
  collection text collate "C" not null,
  first_id   bigint not null,
  last_id    bigint not null,
  primary key (collection, first_id)
);
insert into spillway.id_range
select collection, min(id), max(id)
from (select collection, id, row_number() over (order by id) - row_number() over (partition by collection order by id) as run
      from spillway.node where collection is not null) numbered
group by collection, run;

-- Each time that the jobs from first_order to last_order synchronised a collection. That is a
-- tombstone for every key which they did not mention.
create table spillway.sync (
  collection  text collate "C" not null,
  first_order bigint not null,
  last_order  bigint not null,
  primary key (collection, first_order, last_order)
);
insert into spillway.sync select collection, job_order, job_order from spillway.floor;
drop table spillway.floor;

-- Timestamps and reals read as they print in JSON: a fraction of a second has three digits or six,
-- and a real has a point, and an exponent unless it is from 0.001 to under 10,000,000.
create or replace function spillway.as_text(moment timestamptz) returns text language sql immutable strict
  return regexp_replace(regexp_replace(to_json(moment at time zone 'UTC') #>> '{}', '(\.\d|\.\d{4})$', '\10'),
                        '(\.\d{2}|\.\d{5})$', '\10') || 'Z';

create function spillway.as_text(number double precision) returns text language plpgsql immutable strict parallel safe as $$
declare
  plain text := number::text;
  digits text;
  exponent integer;
begin
  if plain in ('NaN', 'Infinity', '-Infinity') then
    return plain;
  elsif number = 0 or (abs(number) >= 0.001 and abs(number) < 10000000) then
    return plain || case when strpos(plain, '.') = 0 then '.0' else '' end;
  end if;
  -- PostgreSQL prints 2e23 as 1.9999999999999998e+23, though 15 digits, which a cast gives, would do.
  if abs(number) between 1e15 and 1e308 then
    plain := case when number::numeric::double precision = number then number::numeric::text else plain end;
  end if;
  plain := abs(plain::numeric)::text;
  digits := ltrim(replace(plain, '.', ''), '0');
  exponent := length(digits) - length(split_part(plain, '.', 2)) - 1;
  return case when number < 0 then '-' else '' end || left(digits, 1) || '.'
    || coalesce(nullif(rtrim(substr(digits, 2), '0'), ''), '0') || 'E' || exponent;
end $$;
create function spillway.as_text(numbers double precision[]) returns text[] language sql immutable strict
  return array(select spillway.as_text(x) from unnest(numbers) with ordinality as u (x, n) order by n);

create function spillway.as_text(moment timestamp) returns text language sql immutable strict
  return rtrim(spillway.as_text(moment at time zone 'UTC'), 'Z');
create function spillway.as_text(moments timestamp[]) returns text[] language sql immutable strict
  return array(select spillway.as_text(m) from unnest(moments) with ordinality as u (m, n) order by n);

-- A category's tables may be in a schema that its mapping names. A set inside a set has the path
-- of the outer one in setname, and its members have its own path there, as in lines/taxes.
alter table spillway.category
  drop constraint category_table_name_key,
  add schema_name text not null default 'category',
  add unique (schema_name, table_name);
alter table spillway.catregionmap
  add schema_name      text not null default 'category',
  add inferred_path    text,   -- If inference has filled the attribute: from which path,
  add inferred_records text[]; -- and of which records.

-- The mappings that release 0.1.0 has inferred say that. They have one form, with an entry's path,
-- an attribute or the start of a set on a line each, and a text either plain or as in JSON.
create function pg_temp.scalar(written text) returns text language sql immutable
  return case when written like '"%' then written::json #>> '{}' else written end;
with line as (
  select job_order, number, content,
         regexp_match(content, '^ +(?:- )?("(?:[^"\\]|\\.)*"|[^\s:"]+):(?: (?:\{path: )?("(?:[^"\\]|\\.)*"|[^\s,}"]+))?') as part,
         count(*) filter (where content like '  - path: %') over earlier as entry,
         count(*) filter (where content ~ '^ {6}[^ #-]') over earlier as attribute
  from (select max(job_order) as job_order, regexp_replace(mapping, '(^|  )# [^\n]*', '', 'gn') as yaml
        from spillway.job where inferred and records > 0 group by 2) mappings,
       string_to_table(yaml, E'\n') with ordinality as lines (content, number)
  window earlier as (partition by job_order order by number)),
placed as (
  select job_order, content, pg_temp.scalar(part[1]) as name, pg_temp.scalar(part[2]) as path,
         pg_temp.scalar(max(part[2]) filter (where content like '  - path: %') over in_entry) as records,
         pg_temp.scalar(max(part[2]) filter (where content like '    category: %') over in_entry) as category,
         pg_temp.scalar(max(part[1]) filter (where content ~ '^ {6}[^ #-]') over (partition by job_order, attribute)) as outer_name
  from line window in_entry as (partition by job_order, entry)),
found as (
  select category, case when content ~ '^ {10}' then outer_name else '' end as in_set,
         case when content ~ '^ {8}each: ' then outer_name else name end as name,
         path, array_agg(distinct records) as records, max(job_order) as newest
  from placed where path is not null and content ~ '^( {6}| {10})[^ #-]|^ {8}each: ' group by 1, 2, 3, 4)
update spillway.catregionmap set inferred_path = path, inferred_records = records
from (select distinct on (category, in_set, name) * from found order by category, in_set, name, newest desc) known
where (catname, coalesce(setname, ''), attrname) = (category, in_set, name);
drop function pg_temp.scalar;

-- What a category is in a mapping with groups. The table of a group or record then also has
-- parent_id, document_id and position.
alter table spillway.category add role text check (role in ('document', 'group', 'record'));

-- The documents and groups that may have lost their last child. A job's end deletes those that have.
create table spillway.vacated (
  node_id    bigint not null,
  collection text collate "C" not null
);
alter table spillway.vacated replica identity full;

create table spillway.feed (
  name       text primary key,
  version    bigint not null, -- A hash of memory,
  memory     bytea not null,  -- which is all that inference remembers.
  definition bytea not null   -- The change that led to it, with its mapping and its tables.
);

create table spillway.feed_change (
  feed   text not null references spillway.feed on delete cascade,
  number integer not null,
  job_id text not null,
  made   timestamptz not null default now(),
  notes  text[] not null,
  primary key (feed, number)
);

alter table spillway.job
  add feed         text,
  add feed_version bigint,                         -- The one that its rows are made for,
  add feed_change  bytea,                          -- and what must be done to get there.
  add admitted     boolean not null default false; -- Whether the feed stays as it is until the job has ended.

create function spillway.comment(relation text, about text, columns text[], abouts text[]) returns void language plpgsql as $$
begin
  execute format('comment on table %s is %L', relation, about);
  for i in 1..cardinality(columns) loop
    execute format('comment on column %s.%I is %L', relation, columns[i], abouts[i]);
  end loop;
end $$;

-- The records that have reached the nodes with the ids from 64 * block on, under skip_unchanged.
-- Their stamps count like those in the nodes' rows; see Mentions.
create table spillway.mention (
  block   bigint not null,
  entries bytea not null
);
create index mention_by_block on spillway.mention (block);
alter table spillway.mention replica identity full;

-- How often a table, or the nodes of a collection, have been changed by others than the jobs: the
-- sum of its rows. A hash of a record holds only while these stay as they are; see Touches.
create table spillway.touch (
  subject text collate "C" not null,
  times   bigint not null
);
create index touch_by_subject on spillway.touch (subject);
alter table spillway.touch replica identity full;

-- It has its owner's rights, so that whoever may change a table needs none on this schema.
create function spillway.touched() returns trigger language plpgsql security definer set search_path = pg_catalog, pg_temp as $$
declare
  what text := tg_relid::text;
begin
  if tg_level = 'ROW' then
    what := 'nodes of ' || new.collection;
  end if;
  if what is distinct from current_setting('spillway.touched', true) then
    insert into spillway.touch values (what, 1);
    perform set_config('spillway.touched', what, true);
  end if;
  return null;
end $$;

-- A load calls this again if the trigger has been dropped or disabled.
create function spillway.watch_nodes() returns void language plpgsql as $$
begin
  create or replace trigger spillway_touched after update on spillway.node for each row
    when ((current_setting('spillway.own', true) is distinct from 'on' or pg_trigger_depth() > 0) and new.collection is not null
          and (old.collection, old.key, old.name, old.extended_data::text, old.parent_key, old.parent_id) is distinct from
              (new.collection, new.key, new.name, new.extended_data::text, new.parent_key, new.parent_id))
    execute function spillway.touched();
  alter table spillway.node enable always trigger spillway_touched;
end $$;
select spillway.watch_nodes();

-- The order of the last job that has changed a node's values; null if none has since it was made.
alter table spillway.node add changed_by bigint;

create function spillway.last_node_id() returns bigint language sql
  return (select last_value from spillway.node_id);

alter table spillway.job
  drop constraint job_state_check,
  add constraint job_state_check check (state in ('queued', 'running', 'done', 'failed', 'cancelled', 'held')),
  add held_version    text,                           -- The fingerprint of its source, if it was ever held.
  add ids_from        bigint not null default 0,      -- It has made no node with a lower id.
  add history_depth   integer not null default 0,     -- Its history expires after so many later jobs.
  add has_history     boolean not null default false, -- Whether it has old values that must expire.
  add history_gap     text,                           -- Why not all that it has changed is known.
  add undo_on_failure boolean not null default false, -- Until such an undo has been queued.
  add undo_of         text,
  add undo_manner     text,
  add undone_by       text;
alter table spillway.job alter ids_from set default spillway.last_node_id();
update spillway.job set history_gap = 'it ran under release 0.1.0, which kept no history' where records > 0;
create index job_with_history on spillway.job (job_order) where has_history;
create index job_to_undo on spillway.job (job_order) where undo_on_failure and state in ('failed', 'cancelled');
create index job_by_undo_of on spillway.job (undo_of) where undo_of is not null;
create index job_held on spillway.job (job_order) where held_version is not null;

-- What a job has done to a node in one table. The catid 0 stands for spillway.node (part 0) and
-- spillway.version (part 1). Of a category, part 1 is its own table, and any other the attrid of a set.
-- was and became have the columns that differ, as text, and are null where there is no row. The
-- rows of a set, and the versions, are all in the entry "rows". See History.
create table spillway.history (
  job_order  bigint not null,
  node_id    bigint not null,
  catid      integer not null,
  part       integer not null,
  was        jsonb,
  became     jsonb,
  collection text collate "C", -- Only with the node's own row.
  key        text collate "C",
  primary key (job_order, node_id, catid, part)
);

-- The records that one batch has moved to other groups, with the links that they had. A feed can
-- move all its records each night, so these are packed.
create table spillway.history_link (
  job_order   bigint not null,
  id          bigint generated always as identity,
  catid       integer not null,
  nodes       bigint[] not null,
  holders     bigint[] not null, -- node.parent_id
  parents     bigint[] not null,
  documents   bigint[] not null,
  positions   bigint[] not null,
  new_holders bigint[] not null,
  primary key (job_order, id)
);

-- The nodes that a job has made need no history: they have its order in created_order.
create view spillway.changed_node as
  with listed as not materialized (select * from spillway.history where catid = 0 and part = 0)
  select job.id as job_id, node_id,
         case when was is null then 'created' when became is null then 'deleted' else 'updated' end as change, collection, key
  from spillway.job join listed using (job_order) where was is not null or became is not null
  union all
  select job.id, made.id, 'created', made.collection, made.key
  from spillway.job, lateral (
    select n.* from spillway.id_range r, lateral (
      select id, collection, key from spillway.node
      where id between r.first_id and r.last_id and collection = r.collection and created_order = job.job_order offset 0) n
    where r.last_id >= job.ids_from and (r.collection = any(job.collections)) is not false
    union all
    select distinct node_id, collection, key from spillway.job later join listed using (job_order)
    where later.has_history and later.job_order > job.job_order and later.collections && job.collections
      and became is null and was ->> 'created_order' = job.job_order::text
      and not exists (select from spillway.node where id = node_id offset 0)) made
  where job.folder_id is not null and not exists (select from listed where job_order = job.job_order and node_id = made.id);

alter table spillway.job
  add event   text, -- Names the event of a bucket that it is for.
  add repeats text; -- The earlier job of the same event, if this one was passed over.
create index job_by_event on spillway.job (event, job_order) where event is not null;

-- The settings that hold for all processes.
create table spillway.setting (
  key   text primary key,
  value text not null
);

-- The values at and below a path of ExtendedData, one a line. Its trigram index is built on this.
create function spillway.leaves(data jsonb, path jsonpath) returns text language sql immutable strict parallel safe cost 500
  return (select string_agg(leaf #>> '{}', E'\n') from jsonb_path_query(data, path) leaf
          where jsonb_typeof(leaf) in ('string', 'number', 'boolean'));

-- The indexes on ExtendedData that are wanted for a category or subtype. Each covers the nodes of
-- one collection, or those of none, or those of one subtype; see ExtendedIndexes.
create table spillway.extended_index (
  owner      text not null,
  path       text not null, -- Empty for all of ExtendedData.
  collection text not null, -- Empty for the nodes that have none, and for a subtype.
  subtype    integer not null, -- -1 for a category.
  primary key (owner, path, collection, subtype)
);

-- The barrier keeps a user's cast, as in new_value::numeric, from the values that their query leaves out.
create view spillway.changed_value with (security_barrier) as
  select job.id as job_id, h.node_id, case when own.became is null then 'deleted' else 'updated' end as change, own.collection, own.key,
         r.catname as category,
         case when h.catid > 0 then concat_ws('/', r.setname, r.attrname) when h.part = 1 then 'versions' else field end as attribute,
         h.was ->> field as old_value, h.became ->> field as new_value
  from spillway.job
    join spillway.history h using (job_order)
    join spillway.history own on (own.job_order, own.node_id, own.catid, own.part) = (h.job_order, h.node_id, 0, 0) and own.was is not null
    cross join jsonb_object_keys(coalesce(h.was, h.became)) field
    left join spillway.catregionmap r
      on r.catid = h.catid and case when h.part = 1 then r.setname is null and r.column_name = field else r.attrid = h.part end
  where h.was ->> field is distinct from h.became ->> field
    and (r.catid is not null or (h.catid = 0 and field in ('name', 'parent_id', 'subtype', 'description', 'url', 'original_id', 'extended_data', 'rows')
                                 and (own.became is not null or (field not in ('parent_id', 'subtype') and h.was ->> field <> '{}'))));

delete from spillway.node;
select set_config('search_path', (select concat_ws(', ', 'spillway', 'public', string_agg(distinct extnamespace::regnamespace::text, ', ')) from pg_extension where extnamespace <> 'pg_catalog'::regnamespace), false);
do 'begin if to_regnamespace(''prices'') is null then create schema prices; end if; end';
do $optional$ begin create extension if not exists pg_trgm schema spillway cascade; exception when syntax_error_or_access_rule_violation or invalid_schema_name or feature_not_supported or undefined_file then raise warning 'not restored, since %: %', sqlerrm, E'create extension if not exists pg_trgm schema spillway cascade'; end $optional$;
select set_config('search_path', (select concat_ws(', ', 'spillway', 'public', string_agg(distinct extnamespace::regnamespace::text, ', ')) from pg_extension where extnamespace <> 'pg_catalog'::regnamespace), false);
create table category.item (node_id bigint not null, shop text, text text, "integer" bigint, "decimal" numeric, "real" double precision, "boolean" boolean, date date, "timestamp" timestamp with time zone, "json" jsonb, xml xml, file jsonb, tags text[]);
copy category.item (node_id, shop, text, "integer", "decimal", "real", "boolean", date, "timestamp", "json", xml, file, tags) from stdin;
2003	north	Fjørd	-7	1.50	0.25	t	2024-02-29	2024-02-29 12:45:00+00	{"a": [1]}	<x><y/></x>	{"size": 2, "sha256": "8f434346648f6b96df89dda901c5176b10a6d83961dd3c1ac88b59b2dc327aa4"}	{p,q}
\.
do $optional$ begin alter table category.item add constraint item_pkey PRIMARY KEY (node_id); exception when syntax_error_or_access_rule_violation or invalid_schema_name or feature_not_supported or undefined_file then raise warning 'not restored, since %: %', sqlerrm, E'alter table category.item add constraint item_pkey PRIMARY KEY (node_id)'; end $optional$;
do $optional$ begin CREATE INDEX IF NOT EXISTS "Attr_1_3 index" ON category.item USING gin (text gin_trgm_ops); exception when syntax_error_or_access_rule_violation or invalid_schema_name or feature_not_supported or undefined_file then raise warning 'not restored, since %: %', sqlerrm, E'CREATE INDEX IF NOT EXISTS "Attr_1_3 index" ON category.item USING gin (text gin_trgm_ops)'; end $optional$;
create table category.item__parts (node_id bigint not null, "position" integer not null, n bigint);
copy category.item__parts (node_id, "position", n) from stdin;
2003	1	1
2003	2	2
\.
do $optional$ begin alter table category.item__parts add constraint item__parts_pkey PRIMARY KEY (node_id, "position"); exception when syntax_error_or_access_rule_violation or invalid_schema_name or feature_not_supported or undefined_file then raise warning 'not restored, since %: %', sqlerrm, E'alter table category.item__parts add constraint item__parts_pkey PRIMARY KEY (node_id, "position")'; end $optional$;
create table prices.document (node_id bigint not null, source text, day text);
copy prices.document (node_id, source, day) from stdin;
2010	standard input	tue
\.
do $optional$ begin alter table prices.document add constraint document_pkey PRIMARY KEY (node_id); exception when syntax_error_or_access_rule_violation or invalid_schema_name or feature_not_supported or undefined_file then raise warning 'not restored, since %: %', sqlerrm, E'alter table prices.document add constraint document_pkey PRIMARY KEY (node_id)'; end $optional$;
do $optional$ begin comment on table prices.document is '/'; exception when syntax_error_or_access_rule_violation or invalid_schema_name or feature_not_supported or undefined_file then raise warning 'not restored, since %: %', sqlerrm, E'comment on table prices.document is ''/'''; end $optional$;
do $optional$ begin comment on column prices.document.source is '/source()'; exception when syntax_error_or_access_rule_violation or invalid_schema_name or feature_not_supported or undefined_file then raise warning 'not restored, since %: %', sqlerrm, E'comment on column prices.document.source is ''/source()'''; end $optional$;
do $optional$ begin comment on column prices.document.day is '/prices/@day'; exception when syntax_error_or_access_rule_violation or invalid_schema_name or feature_not_supported or undefined_file then raise warning 'not restored, since %: %', sqlerrm, E'comment on column prices.document.day is ''/prices/@day'''; end $optional$;
create table prices.p (node_id bigint not null, parent_id bigint, document_id bigint, "position" bigint, k text, price bigint, at timestamp without time zone);
copy prices.p (node_id, parent_id, document_id, "position", k, price, at) from stdin;
2008	2010	2010	1	x	100	2024-02-29 13:45:00
2009	2010	2010	2	y	2	\N
\.
do $optional$ begin alter table prices.p add constraint p_pkey PRIMARY KEY (node_id); exception when syntax_error_or_access_rule_violation or invalid_schema_name or feature_not_supported or undefined_file then raise warning 'not restored, since %: %', sqlerrm, E'alter table prices.p add constraint p_pkey PRIMARY KEY (node_id)'; end $optional$;
do $optional$ begin comment on table prices.p is '/prices/p'; exception when syntax_error_or_access_rule_violation or invalid_schema_name or feature_not_supported or undefined_file then raise warning 'not restored, since %: %', sqlerrm, E'comment on table prices.p is ''/prices/p'''; end $optional$;
do $optional$ begin comment on column prices.p.k is '/prices/p/@k'; exception when syntax_error_or_access_rule_violation or invalid_schema_name or feature_not_supported or undefined_file then raise warning 'not restored, since %: %', sqlerrm, E'comment on column prices.p.k is ''/prices/p/@k'''; end $optional$;
do $optional$ begin comment on column prices.p.price is '/prices/p/@price'; exception when syntax_error_or_access_rule_violation or invalid_schema_name or feature_not_supported or undefined_file then raise warning 'not restored, since %: %', sqlerrm, E'comment on column prices.p.price is ''/prices/p/@price'''; end $optional$;
do $optional$ begin comment on column prices.p.at is '/prices/p/@at'; exception when syntax_error_or_access_rule_violation or invalid_schema_name or feature_not_supported or undefined_file then raise warning 'not restored, since %: %', sqlerrm, E'comment on column prices.p.at is ''/prices/p/@at'''; end $optional$;
create table prices.p__tier (node_id bigint not null, "position" integer not null, n bigint, tax bigint[]);
copy prices.p__tier (node_id, "position", n, tax) from stdin;
2008	1	1	{7,8}
2008	2	2	{}
\.
do $optional$ begin alter table prices.p__tier add constraint p__tier_pkey PRIMARY KEY (node_id, "position"); exception when syntax_error_or_access_rule_violation or invalid_schema_name or feature_not_supported or undefined_file then raise warning 'not restored, since %: %', sqlerrm, E'alter table prices.p__tier add constraint p__tier_pkey PRIMARY KEY (node_id, "position")'; end $optional$;
do $optional$ begin comment on table prices.p__tier is '/prices/p/tier'; exception when syntax_error_or_access_rule_violation or invalid_schema_name or feature_not_supported or undefined_file then raise warning 'not restored, since %: %', sqlerrm, E'comment on table prices.p__tier is ''/prices/p/tier'''; end $optional$;
do $optional$ begin comment on column prices.p__tier.n is '/prices/p/tier/@n'; exception when syntax_error_or_access_rule_violation or invalid_schema_name or feature_not_supported or undefined_file then raise warning 'not restored, since %: %', sqlerrm, E'comment on column prices.p__tier.n is ''/prices/p/tier/@n'''; end $optional$;
do $optional$ begin comment on column prices.p__tier.tax is '/prices/p/tier/tax'; exception when syntax_error_or_access_rule_violation or invalid_schema_name or feature_not_supported or undefined_file then raise warning 'not restored, since %: %', sqlerrm, E'comment on column prices.p__tier.tax is ''/prices/p/tier/tax'''; end $optional$;
copy spillway.category (catid, catname, table_name, path, schema_name, role) from stdin;
1	item	item	\N	category	\N
2	prices.document	document	\N	prices	document
3	prices.p	p	\N	prices	record
\.
copy spillway.child_count (parent_id, children) from stdin;
2002	1
2000	2
2000	1
2010	2
2005	1
\.
do $optional$ begin CREATE INDEX IF NOT EXISTS child_count_by_parent ON spillway.child_count USING btree (parent_id); exception when syntax_error_or_access_rule_violation or invalid_schema_name or feature_not_supported or undefined_file then raise warning 'not restored, since %: %', sqlerrm, E'CREATE INDEX IF NOT EXISTS child_count_by_parent ON spillway.child_count USING btree (parent_id)'; end $optional$;
copy spillway.epoch (epoch, topic_id, registered, first_offset, checked_offset, checked_time) from stdin;
1	Hi5r_8UmSYmEQYfO_FtyFA	1	0	0	2026-12-25 03:35:32.65+00
\.
do $optional$ begin CREATE INDEX IF NOT EXISTS epoch_by_topic ON spillway.epoch USING btree (topic_id, epoch); exception when syntax_error_or_access_rule_violation or invalid_schema_name or feature_not_supported or undefined_file then raise warning 'not restored, since %: %', sqlerrm, E'CREATE INDEX IF NOT EXISTS epoch_by_topic ON spillway.epoch USING btree (topic_id, epoch)'; end $optional$;
copy spillway.extended_index (owner, path, collection, subtype) from stdin;
item	rest		-1
item	rest	item	-1
\.
copy spillway.feed (name, version, memory, definition) from stdin;
prices	-6952785388697150298	\\x01010103406b00000000010100000000010647524f55500000000107534f5552434507736f7572636509646f63756d656e7409646f63756d656e7400010101077072696365730000000001054e4f4e450000000001010002020104646179010000000574657874054e4f4e45000000010656414c55450464617901010000030102700000000001075245434f5244010852455045415453000104000270027000040401026b010000000574657874054e4f4e45000000010656414c5545026b0101000005010670726963650100000008696e7465676572054e4f4e45000000010656414c554506707269636501010000060103617401000000106c6f63616c5f74696d657374616d70054e4f4e45000000010656414c55450361740101000007010574696572000000000104534554010852455045415453000000057469657208705f5f7469657200020801026e0100000008696e7465676572054e4f4e45000000010656414c5545026e010100000901047461780000000008696e7465676572054e4f4e450108524550454154530000010656414c55450474617801010000	\\x789c7d54dd4edb30148eddf48748636c7b012f5c6c93806cb7bd6a442d4083b66ad3b15d552631344aeb58892b8a261e662f3acd769c90a662b988cef9ce77feece333bb85c7d69f1600a035482cf901a0ff9d8be9783e515277369e4fcf71374f3759480fa234dcac291395203d409767714873edd91e8d47d8448210d811795221db826e4569039d1ffef51c6b9b34b600e4daa33bc5e7e3e910f4a67882fd606601db825c1a6d1bc0e4b530d2224d6dd0d15528562f66823ed0ac413404c9e88016118a79b44a43b25a88784d7341d6bce1a15892d6056d11d34cd768cf70f052a0aa485a7a7cb1d00cd80390fda7046994d603600bb2b59ab45ad8f284244d39fcb58f51b0a4e89ed20815877d866e9744209622224416df6d044582243447718e12ca058a19a2245c4a4a443fe5086f0565118d86449033879135ed9b504e1e2ee99a542a59add2c7055d73f1d44722db5027e5224e195919354f62bed8b07049d8038d0cb88c739166d2e3db5727a3619a4579df41e8147122967de44919a190c87635ab9c1f0d3f64e9869b384a2faa2b46eef3170d555deaa8ea2bcc7de4963cd718e45895bd7803a9d4ab30306f5453e80995a23b48dc573226352b2a32f4d1ef22b23bd0ba7b82c41397b0b9d8674326a2c624a2a235e6afa4ab612ab3227d8d7d8d55d07e71ea73995b4bc35e2b466720db8a2ae506f304ad0933b7ffecc0233373e5a535f5ee7c32c3d300b647fe0d3ec43f033c1ae2e162e8073e349ba31d48d82a9e90bc939a6a99f5012cd08c6b1d1880578249d5b2bfe35fbb99da97feecd286492d74f1e27b57a3005fe06981c9377d743d3ef7af17c1d50d9e05fecda430e897ac9eb7dc5b6cd747bdc3122916e44ee160bff0561391dbd02bcfc2f1ca912d0ee38d579b5615bbea1600a71ad9164c2a22f7e4ba36edbdab815ad23d1ed650227682ea46e1db1782d6217bbf8b78035674fea181abdda5d6f647461fe5ecdcad286a347b82eed30c79ee1e811b4b19f0749f516cd2064f27b6fe019882d0a6
\.
copy spillway.field_set (id, fields) from stdin;
-2849692667557104311	{"attribute\titem\tboolean","attribute\titem\tdate","attribute\titem\tdecimal","attribute\titem\tfile","attribute\titem\tinteger","attribute\titem\tjson","attribute\titem\tparts","attribute\titem\treal","attribute\titem\tshop","attribute\titem\ttags","attribute\titem\ttext","attribute\titem\ttimestamp","attribute\titem\txml","category\titem","extended_data\titem"}
-3540368387353745445	{"attribute\tprices.document\tday","attribute\tprices.document\tsource","category\tprices.document","extended_data\tprices.document",name}
7972134576638652424	{"category\tprices.document"}
3076112406461463557	{"attribute\tprices.p\tat","attribute\tprices.p\tk","attribute\tprices.p\tprice","attribute\tprices.p\ttier","category\tprices.p","extended_data\tprices.p",parent}
\.
create table spillway.flyway_schema_history (installed_rank integer not null, version character varying(50), description character varying(200) not null, type character varying(20) not null, script character varying(1000) not null, checksum integer, installed_by character varying(100) not null, installed_on timestamp without time zone, execution_time integer not null, success boolean not null);
copy spillway.flyway_schema_history (installed_rank, version, description, type, script, checksum, installed_by, installed_on, execution_time, success) from stdin;
0	\N	<< Flyway Schema Creation >>	SCHEMA	"spillway"	\N	spillway	2026-12-25 03:35:34.937811	0	t
1	1	nodes categories and jobs	SQL	V1__nodes_categories_and_jobs.sql	-2059971106	spillway	2026-12-25 03:35:34.99499	92	t
2	2	stamps for fields and shared services	SQL	V2__stamps_for_fields_and_shared_services.sql	343684599	spillway	2026-12-25 03:35:35.159817	108	t
\.
do $optional$ begin alter table spillway.flyway_schema_history alter installed_on set default now(), alter installed_on set not null; exception when syntax_error_or_access_rule_violation or invalid_schema_name or feature_not_supported or undefined_file then raise warning 'not restored, since %: %', sqlerrm, E'alter table spillway.flyway_schema_history alter installed_on set default now(), alter installed_on set not null'; end $optional$;
do $optional$ begin alter table spillway.flyway_schema_history add constraint flyway_schema_history_pk PRIMARY KEY (installed_rank); exception when syntax_error_or_access_rule_violation or invalid_schema_name or feature_not_supported or undefined_file then raise warning 'not restored, since %: %', sqlerrm, E'alter table spillway.flyway_schema_history add constraint flyway_schema_history_pk PRIMARY KEY (installed_rank)'; end $optional$;
do $optional$ begin CREATE INDEX IF NOT EXISTS flyway_schema_history_s_idx ON spillway.flyway_schema_history USING btree (success); exception when syntax_error_or_access_rule_violation or invalid_schema_name or feature_not_supported or undefined_file then raise warning 'not restored, since %: %', sqlerrm, E'CREATE INDEX IF NOT EXISTS flyway_schema_history_s_idx ON spillway.flyway_schema_history USING btree (success)'; end $optional$;
copy spillway.history (job_order, node_id, catid, part, was, became, collection, key) from stdin;
281474976710658	2008	3	1	{"price": "1"}	{"price": "100"}	\N	\N
281474976710658	2008	0	0	{"modified": "2026-12-25 03:35:41.235559+00", "job_order": "281474976710657", "changed_by": null}	{"modified": "2026-12-25 03:35:42.061728+00", "job_order": "281474976710658", "changed_by": "281474976710658"}	prices.p	x
281474976710658	2007	0	0	{"key": null, "url": null, "line": "1", "name": "standard input", "edited": null, "origin": "O-sFJd9tKGa2-E36NhOoNA:0.1", "stamps": null, "created": "2026-12-25 03:35:41.235559+00", "subtype": "30000", "modified": "2026-12-25 03:35:41.235559+00", "field_set": "-3540368387353745445", "job_order": "281474976710657", "parent_id": "2005", "changed_by": null, "collection": "prices.document", "job_offset": "0", "parent_key": null, "description": null, "original_id": null, "version_num": null, "original_key": null, "created_order": "281474976710657", "extended_data": "{}"}	\N	prices.document	\N
281474976710658	2007	2	1	{"day": "mon", "source": "standard input"}	\N	\N	\N
\.
copy spillway.history_link (job_order, id, catid, nodes, holders, parents, documents, positions, new_holders) from stdin;
281474976710658	1	3	{2008,2009}	{2007,2007}	{2007,2007}	{2007,2007}	{1,2}	{2010,2010}
\.
copy spillway.id_range (collection, first_id, last_id) from stdin;
item	2003	2003
prices.document	2007	2007
prices.p	2008	2009
prices.document	2010	2010
\.
copy spillway.job (id, job_order, attempt, state, source, size, content_hash, mapping, inferred, collections, replay_of, replaced, folder_id, submitted, known, finished, error, records, created, updated, unchanged, superseded, deleted, rejected, by_load, request, plan_id, plan, announced, partitions, splits, closed_marks, touched, resent, doomed, deferred, parts, told, pruned, may_sync, root, mended_by, left_over, waits_for, waiting, after_job, took_id_of, feed, feed_version, feed_change, admitted, held_version, ids_from, history_depth, has_history, history_gap, undo_on_failure, undo_of, undo_manner, undone_by, event, repeats) from stdin;
0c9699e5-0	281474976710656	0	done	test1.ingest@0	302	\N	name: shop\nskip_unchanged: true\nhistory: 3\nrecords:\n  - path: item\n    category: item\n    key: '@k'\n    index_extended_data: [rest]\n    attributes:\n      shop: /list/@shop\n      text: {path: t, index: true}\n      integer: {path: '@i', type: integer}\n      decimal: {path: '@d', type: decimal}\n      real: {path: '@r', type: real}\n      boolean: {path: '@b', type: boolean}\n      date: {path: '@day', type: date}\n      timestamp: {path: '@at', type: timestamp}\n      json: {path: j, type: json}\n      xml: {path: x, type: xml}\n      file: {path: f, type: file, encoding: base64}\n      tags: {path: tag, many: true}\n      parts: {each: part, attributes: {n: {path: ., type: integer}}}\n  - {path: withdrawn, category: item, key: '@k', action: delete}\n	f	{item}	\N	f	2002	2026-12-25 03:35:32.65+00	2026-12-25 03:35:35.426573+00	2026-12-25 03:35:36.83766+00	\N	3	1	0	1	0	0	1	f	\N	-7844830585121126477	\\x535702200f74657374312e696e67657374403001ed056e616d653a2073686f700a736b69705f756e6368616e6765643a20747275650a686973746f72793a20330a7265636f7264733a0a20202d20706174683a206974656d0a2020202063617465676f72793a206974656d0a202020206b65793a2027406b270a20202020696e6465785f657874656e6465645f646174613a205b726573745d0a20202020617474726962757465733a0a20202020202073686f703a202f6c6973742f4073686f700a202020202020746578743a207b706174683a20742c20696e6465783a20747275657d0a202020202020696e74656765723a207b706174683a20274069272c20747970653a20696e74656765727d0a202020202020646563696d616c3a207b706174683a20274064272c20747970653a20646563696d616c7d0a2020202020207265616c3a207b706174683a20274072272c20747970653a207265616c7d0a202020202020626f6f6c65616e3a207b706174683a20274062272c20747970653a20626f6f6c65616e7d0a202020202020646174653a207b706174683a202740646179272c20747970653a20646174657d0a20202020202074696d657374616d703a207b706174683a2027406174272c20747970653a2074696d657374616d707d0a2020202020206a736f6e3a207b706174683a206a2c20747970653a206a736f6e7d0a202020202020786d6c3a207b706174683a20782c20747970653a20786d6c7d0a20202020202066696c653a207b706174683a20662c20747970653a2066696c652c20656e636f64696e673a206261736536347d0a202020202020746167733a207b706174683a207461672c206d616e793a20747275657d0a20202020202070617274733a207b656163683a20706172742c20617474726962757465733a207b6e3a207b706174683a202e2c20747970653a20696e74656765727d7d7d0a20202d207b706174683a2077697468647261776e2c2063617465676f72793a206974656d2c206b65793a2027406b272c20616374696f6e3a2064656c6574657d0a0100010000e807904e904e80808004648080800880808018008080800801e807000101000001030001010000	t	1	1	1	2026-12-25 03:35:36.606044+00	0	\N	f	\N	f	f	f	list	\N	f	\N	\N	\N	\N	\N	\N	\N	f	\N	2001	3	f	\N	f	\N	\N	\N	\N	\N
0c9699e5-1	281474976710657	0	done	standard input	151	O-sFJd9tKGa2-E36NhOoNA	# The feed prices. What no attribute takes is kept in each node's ExtendedData.\nname: prices\nschema: prices\nallow_empty: true\noptional: true\nskip_unchanged: true\nhistory: 10\nrecords:\n  - path: /\n    category: document\n    group: true\n    name: source()\n    attributes:\n      source: "source()"\n      day: prices/@day\n  - path: /prices/p\n    category: p\n    key: "@k"\n    attributes:\n      k: "@k"\n      price: {path: "@price", type: integer}\n      at: {path: "@at", type: local_timestamp}\n      tier:\n        each: tier\n        attributes:\n          "n": {path: "@n", type: integer}\n          tax: {path: tax, type: integer, many: true}\n	f	{prices.document,prices.p}	\N	f	2005	2026-12-25 03:35:39.854+00	2026-12-25 03:35:39.92553+00	2026-12-25 03:35:41.366287+00	\N	2	2	0	0	0	0	0	t	\N	-8817676690558161700	\N	t	1	1	1	2026-12-25 03:35:41.235559+00	0	\N	f	\N	f	f	f	prices	\N	f	\N	\N	\N	\N	prices	-6952785388697150298	\N	t	\N	2004	10	f	\N	f	\N	\N	\N	\N	\N
0c9699e5-2	281474976710658	0	done	standard input	153	ciTEM0DpxVPRxpKROdnJUA	# The feed prices. What no attribute takes is kept in each node's ExtendedData.\nname: prices\nschema: prices\nallow_empty: true\noptional: true\nskip_unchanged: true\nhistory: 10\nrecords:\n  - path: /\n    category: document\n    group: true\n    name: source()\n    attributes:\n      source: "source()"\n      day: prices/@day\n  - path: /prices/p\n    category: p\n    key: "@k"\n    attributes:\n      k: "@k"\n      price: {path: "@price", type: integer}\n      at: {path: "@at", type: local_timestamp}\n      tier:\n        each: tier\n        attributes:\n          "n": {path: "@n", type: integer}\n          tax: {path: tax, type: integer, many: true}\n	f	{prices.document,prices.p}	\N	f	2005	2026-12-25 03:35:41.683+00	2026-12-25 03:35:41.706762+00	2026-12-25 03:35:42.104004+00	\N	2	0	1	1	0	0	0	t	\N	-3310928117807799300	\N	t	1	1	1	2026-12-25 03:35:41.904226+00	0	\N	f	\N	f	f	f	prices	\N	f	\N	\N	\N	\N	prices	-6952785388697150298	\N	t	\N	2009	10	t	\N	f	\N	\N	\N	\N	\N
\.
do $optional$ begin CREATE INDEX IF NOT EXISTS job_by_order ON spillway.job USING btree (job_order); exception when syntax_error_or_access_rule_violation or invalid_schema_name or feature_not_supported or undefined_file then raise warning 'not restored, since %: %', sqlerrm, E'CREATE INDEX IF NOT EXISTS job_by_order ON spillway.job USING btree (job_order)'; end $optional$;
do $optional$ begin CREATE INDEX IF NOT EXISTS job_failed ON spillway.job USING hash (source_name(source)) WHERE (state = ANY (ARRAY['failed'::text, 'cancelled'::text])); exception when syntax_error_or_access_rule_violation or invalid_schema_name or feature_not_supported or undefined_file then raise warning 'not restored, since %: %', sqlerrm, E'CREATE INDEX IF NOT EXISTS job_failed ON spillway.job USING hash (source_name(source)) WHERE (state = ANY (ARRAY[''failed''::text, ''cancelled''::text]))'; end $optional$;
do $optional$ begin CREATE INDEX IF NOT EXISTS job_unfinished ON spillway.job USING btree (job_order) WHERE (state = ANY (ARRAY['queued'::text, 'running'::text])); exception when syntax_error_or_access_rule_violation or invalid_schema_name or feature_not_supported or undefined_file then raise warning 'not restored, since %: %', sqlerrm, E'CREATE INDEX IF NOT EXISTS job_unfinished ON spillway.job USING btree (job_order) WHERE (state = ANY (ARRAY[''queued''::text, ''running''::text]))'; end $optional$;
do $optional$ begin CREATE INDEX IF NOT EXISTS job_unpruned ON spillway.job USING btree (job_order) WHERE (NOT pruned); exception when syntax_error_or_access_rule_violation or invalid_schema_name or feature_not_supported or undefined_file then raise warning 'not restored, since %: %', sqlerrm, E'CREATE INDEX IF NOT EXISTS job_unpruned ON spillway.job USING btree (job_order) WHERE (NOT pruned)'; end $optional$;
do $optional$ begin CREATE INDEX IF NOT EXISTS job_untold ON spillway.job USING btree (finished) WHERE ((finished IS NOT NULL) AND (NOT told) AND (NOT pruned)); exception when syntax_error_or_access_rule_violation or invalid_schema_name or feature_not_supported or undefined_file then raise warning 'not restored, since %: %', sqlerrm, E'CREATE INDEX IF NOT EXISTS job_untold ON spillway.job USING btree (finished) WHERE ((finished IS NOT NULL) AND (NOT told) AND (NOT pruned))'; end $optional$;
do $optional$ begin CREATE INDEX IF NOT EXISTS job_waiting ON spillway.job USING btree (job_order) WHERE (waits_for IS NOT NULL); exception when syntax_error_or_access_rule_violation or invalid_schema_name or feature_not_supported or undefined_file then raise warning 'not restored, since %: %', sqlerrm, E'CREATE INDEX IF NOT EXISTS job_waiting ON spillway.job USING btree (job_order) WHERE (waits_for IS NOT NULL)'; end $optional$;
do $optional$ begin CREATE INDEX IF NOT EXISTS job_after_another ON spillway.job USING btree (job_order) WHERE (after_job IS NOT NULL); exception when syntax_error_or_access_rule_violation or invalid_schema_name or feature_not_supported or undefined_file then raise warning 'not restored, since %: %', sqlerrm, E'CREATE INDEX IF NOT EXISTS job_after_another ON spillway.job USING btree (job_order) WHERE (after_job IS NOT NULL)'; end $optional$;
do $optional$ begin CREATE INDEX IF NOT EXISTS job_by_id_taken ON spillway.job USING btree (took_id_of) WHERE (took_id_of IS NOT NULL); exception when syntax_error_or_access_rule_violation or invalid_schema_name or feature_not_supported or undefined_file then raise warning 'not restored, since %: %', sqlerrm, E'CREATE INDEX IF NOT EXISTS job_by_id_taken ON spillway.job USING btree (took_id_of) WHERE (took_id_of IS NOT NULL)'; end $optional$;
do $optional$ begin CREATE INDEX IF NOT EXISTS job_with_history ON spillway.job USING btree (job_order) WHERE has_history; exception when syntax_error_or_access_rule_violation or invalid_schema_name or feature_not_supported or undefined_file then raise warning 'not restored, since %: %', sqlerrm, E'CREATE INDEX IF NOT EXISTS job_with_history ON spillway.job USING btree (job_order) WHERE has_history'; end $optional$;
do $optional$ begin CREATE INDEX IF NOT EXISTS job_to_undo ON spillway.job USING btree (job_order) WHERE (undo_on_failure AND (state = ANY (ARRAY['failed'::text, 'cancelled'::text]))); exception when syntax_error_or_access_rule_violation or invalid_schema_name or feature_not_supported or undefined_file then raise warning 'not restored, since %: %', sqlerrm, E'CREATE INDEX IF NOT EXISTS job_to_undo ON spillway.job USING btree (job_order) WHERE (undo_on_failure AND (state = ANY (ARRAY[''failed''::text, ''cancelled''::text])))'; end $optional$;
do $optional$ begin CREATE INDEX IF NOT EXISTS job_by_undo_of ON spillway.job USING btree (undo_of) WHERE (undo_of IS NOT NULL); exception when syntax_error_or_access_rule_violation or invalid_schema_name or feature_not_supported or undefined_file then raise warning 'not restored, since %: %', sqlerrm, E'CREATE INDEX IF NOT EXISTS job_by_undo_of ON spillway.job USING btree (undo_of) WHERE (undo_of IS NOT NULL)'; end $optional$;
do $optional$ begin CREATE INDEX IF NOT EXISTS job_held ON spillway.job USING btree (job_order) WHERE (held_version IS NOT NULL); exception when syntax_error_or_access_rule_violation or invalid_schema_name or feature_not_supported or undefined_file then raise warning 'not restored, since %: %', sqlerrm, E'CREATE INDEX IF NOT EXISTS job_held ON spillway.job USING btree (job_order) WHERE (held_version IS NOT NULL)'; end $optional$;
do $optional$ begin CREATE INDEX IF NOT EXISTS job_by_event ON spillway.job USING btree (event, job_order) WHERE (event IS NOT NULL); exception when syntax_error_or_access_rule_violation or invalid_schema_name or feature_not_supported or undefined_file then raise warning 'not restored, since %: %', sqlerrm, E'CREATE INDEX IF NOT EXISTS job_by_event ON spillway.job USING btree (event, job_order) WHERE (event IS NOT NULL)'; end $optional$;
copy spillway.mark (job_id, attempt, split, partition, high_water, closed) from stdin;
\.
copy spillway.mention (block, entries) from stdin;
31	\\xb6fa0180808080808080012887906ddbe7fcc199e9bf445fdc8ee78077787994
31	\\x86fb01828080808080800124ef7cb2571fd2a3c2bf9c16964dbf0b8d36445e8f1200d00134ed887194d6a0d4d766a5b397ac14137d0ccf13
31	\\x86fb01848080808080800124f1e6e09bf1fd9e039c8e021e5a3f105236445e8f1200d401a881553338b422d6b968036737a3fb217d0ccf13
\.
do $optional$ begin CREATE INDEX IF NOT EXISTS mention_by_block ON spillway.mention USING btree (block); exception when syntax_error_or_access_rule_violation or invalid_schema_name or feature_not_supported or undefined_file then raise warning 'not restored, since %: %', sqlerrm, E'CREATE INDEX IF NOT EXISTS mention_by_block ON spillway.mention USING btree (block)'; end $optional$;
copy spillway.node (id, parent_id, job_order, job_offset, created_order, line, created, modified, subtype, collection, key, origin, parent_key, name, extended_data, description, url, original_id, original_key, version_num, edited, field_set, stamps, changed_by) from stdin;
2000	\N	0	0	0	\N	2026-12-25 03:35:35.063584+00	2026-12-25 03:35:35.063584+00	141	\N	\N	\N	\N	Enterprise	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N
2002	2000	0	0	0	\N	2026-12-25 03:35:36.404606+00	2026-12-25 03:35:36.404606+00	0	\N	\N	\N	\N	shop	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N
2003	2002	281474976710656	20	281474976710656	2	2026-12-25 03:35:36.606044+00	2026-12-25 03:35:36.606044+00	30000	item	a	\N	\N	\N	{"rest": "kept"}	\N	\N	\N	\N	\N	\N	-2849692667557104311	\N	\N
2004	2000	0	0	0	\N	2026-12-25 03:35:38.283004+00	2026-12-25 03:35:38.283004+00	144	\N	\N	\N	\N	lease.txt	{}	\N	\N	\N	\N	1	2026-12-25 03:35:38.283004+00	\N	\N	\N
2005	2000	0	0	0	\N	2026-12-25 03:35:40.87751+00	2026-12-25 03:35:40.87751+00	0	\N	\N	\N	\N	prices	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N
2010	2005	281474976710658	0	281474976710658	1	2026-12-25 03:35:41.904226+00	2026-12-25 03:35:41.904226+00	30000	prices.document	\N	ciTEM0DpxVPRxpKROdnJUA:0.1	\N	standard input	{}	\N	\N	\N	\N	\N	\N	-3540368387353745445	\N	\N
2009	2010	281474976710657	122	281474976710657	1	2026-12-25 03:35:41.235559+00	2026-12-25 03:35:41.235559+00	30000	prices.p	y	\N	\N	\N	{}	\N	\N	\N	\N	\N	\N	3076112406461463557	\N	\N
2008	2010	281474976710658	18	281474976710657	1	2026-12-25 03:35:41.235559+00	2026-12-25 03:35:42.061728+00	30000	prices.p	x	\N	\N	\N	{}	\N	\N	\N	\N	\N	\N	3076112406461463557	\N	281474976710658
\.
do $optional$ begin CREATE UNIQUE INDEX IF NOT EXISTS node_by_key ON spillway.node USING btree (key, collection) WHERE (key IS NOT NULL); exception when syntax_error_or_access_rule_violation or invalid_schema_name or feature_not_supported or undefined_file then raise warning 'not restored, since %: %', sqlerrm, E'CREATE UNIQUE INDEX IF NOT EXISTS node_by_key ON spillway.node USING btree (key, collection) WHERE (key IS NOT NULL)'; end $optional$;
do $optional$ begin CREATE UNIQUE INDEX IF NOT EXISTS node_by_origin ON spillway.node USING btree (origin, collection) WHERE (origin IS NOT NULL); exception when syntax_error_or_access_rule_violation or invalid_schema_name or feature_not_supported or undefined_file then raise warning 'not restored, since %: %', sqlerrm, E'CREATE UNIQUE INDEX IF NOT EXISTS node_by_origin ON spillway.node USING btree (origin, collection) WHERE (origin IS NOT NULL)'; end $optional$;
do $optional$ begin CREATE INDEX IF NOT EXISTS node_with_parent_key ON spillway.node USING btree (collection) WHERE ((parent_key IS NOT NULL) OR (original_key IS NOT NULL)); exception when syntax_error_or_access_rule_violation or invalid_schema_name or feature_not_supported or undefined_file then raise warning 'not restored, since %: %', sqlerrm, E'CREATE INDEX IF NOT EXISTS node_with_parent_key ON spillway.node USING btree (collection) WHERE ((parent_key IS NOT NULL) OR (original_key IS NOT NULL))'; end $optional$;
do $optional$ begin CREATE INDEX IF NOT EXISTS node_by_parent ON spillway.node USING btree (parent_id, id); exception when syntax_error_or_access_rule_violation or invalid_schema_name or feature_not_supported or undefined_file then raise warning 'not restored, since %: %', sqlerrm, E'CREATE INDEX IF NOT EXISTS node_by_parent ON spillway.node USING btree (parent_id, id)'; end $optional$;
do $optional$ begin CREATE INDEX IF NOT EXISTS node_by_name ON spillway.node USING btree (parent_id, lower("left"(name, 200))) WHERE (subtype <> 30000); exception when syntax_error_or_access_rule_violation or invalid_schema_name or feature_not_supported or undefined_file then raise warning 'not restored, since %: %', sqlerrm, E'CREATE INDEX IF NOT EXISTS node_by_name ON spillway.node USING btree (parent_id, lower("left"(name, 200))) WHERE (subtype <> 30000)'; end $optional$;
do $optional$ begin CREATE UNIQUE INDEX IF NOT EXISTS node_mapping_folder ON spillway.node USING btree (name) WHERE ((parent_id = 2000) AND (subtype = 0) AND (collection IS NULL)); exception when syntax_error_or_access_rule_violation or invalid_schema_name or feature_not_supported or undefined_file then raise warning 'not restored, since %: %', sqlerrm, E'CREATE UNIQUE INDEX IF NOT EXISTS node_mapping_folder ON spillway.node USING btree (name) WHERE ((parent_id = 2000) AND (subtype = 0) AND (collection IS NULL))'; end $optional$;
do $optional$ begin CREATE INDEX IF NOT EXISTS "extended_data d770b3a9a3376d546596fc58" ON spillway.node USING gin (leaves(extended_data, '$."rest".**'::jsonpath) gin_trgm_ops) WHERE (collection IS NULL); exception when syntax_error_or_access_rule_violation or invalid_schema_name or feature_not_supported or undefined_file then raise warning 'not restored, since %: %', sqlerrm, E'CREATE INDEX IF NOT EXISTS "extended_data d770b3a9a3376d546596fc58" ON spillway.node USING gin (leaves(extended_data, ''$."rest".**''::jsonpath) gin_trgm_ops) WHERE (collection IS NULL)'; end $optional$;
do $optional$ begin CREATE INDEX IF NOT EXISTS "extended_data b038ccd6e510304b2ca9ab40" ON spillway.node USING gin (leaves(extended_data, '$."rest".**'::jsonpath) gin_trgm_ops) WHERE (collection = 'item'::text); exception when syntax_error_or_access_rule_violation or invalid_schema_name or feature_not_supported or undefined_file then raise warning 'not restored, since %: %', sqlerrm, E'CREATE INDEX IF NOT EXISTS "extended_data b038ccd6e510304b2ca9ab40" ON spillway.node USING gin (leaves(extended_data, ''$."rest".**''::jsonpath) gin_trgm_ops) WHERE (collection = ''item''::text)'; end $optional$;
copy spillway.schedule (name, source, request, cron, zone, sync, keep_going, next_run, created, last_success, listing, generation) from stdin;
nightly	/data/feeds/*.xml	{"source":"/data/feeds/*.xml","mapping":"shop","max_rejects":1000}	30 2 * * *	Europe/Berlin	f	f	2026-12-26 01:30:00+00	2026-12-25 03:35:38.858556+00	\N		0
\.
copy spillway.schedule_firing (task_name, task_instance, task_data, execution_time, picked, picked_by, last_success, last_failure, consecutive_failures, last_heartbeat, version, priority) from stdin;
\.
copy spillway.setting (key, value) from stdin;
jobs.keep_days	30
\.
copy spillway.sync (collection, first_order, last_order) from stdin;
\.
copy spillway.tombstone (collection, key, job_order, job_offset, edited) from stdin;
item	gone	281474976710656	272	\N
\.
copy spillway.touch (subject, times) from stdin;
\.
do $optional$ begin CREATE INDEX IF NOT EXISTS touch_by_subject ON spillway.touch USING btree (subject); exception when syntax_error_or_access_rule_violation or invalid_schema_name or feature_not_supported or undefined_file then raise warning 'not restored, since %: %', sqlerrm, E'CREATE INDEX IF NOT EXISTS touch_by_subject ON spillway.touch USING btree (subject)'; end $optional$;
copy spillway.vacated (node_id, collection) from stdin;
\.
copy spillway.version (node_id, number, id, created, file_name, mime_type, sha256, size, origin) from stdin;
2004	1	1	2026-12-25 03:35:38.283004+00	lease.txt	text/plain	4a3cdfae6f291c8f544daea5b72905cf9e74c1ed427d831ad0d7ca00c73c794d	6	\N
\.
copy spillway.catregionmap (catid, catname, setname, attrid, attrname, attrtype, type, many, table_name, column_name, indexed, schema_name, inferred_path, inferred_records) from stdin;
1	item	\N	2	shop	-1	text	f	item	shop	f	category	\N	\N
1	item	\N	3	text	-1	text	f	item	text	t	category	\N	\N
1	item	\N	4	integer	2	integer	f	item	integer	f	category	\N	\N
1	item	\N	5	decimal	-4	decimal	f	item	decimal	f	category	\N	\N
1	item	\N	6	real	-4	real	f	item	real	f	category	\N	\N
1	item	\N	7	boolean	5	boolean	f	item	boolean	f	category	\N	\N
1	item	\N	8	date	-7	date	f	item	date	f	category	\N	\N
1	item	\N	9	timestamp	-7	timestamp	f	item	timestamp	f	category	\N	\N
1	item	\N	10	json	11	json	f	item	json	f	category	\N	\N
1	item	\N	11	xml	11	xml	f	item	xml	f	category	\N	\N
1	item	\N	12	file	11	file	f	item	file	f	category	\N	\N
1	item	\N	13	tags	-1	text	t	item	tags	f	category	\N	\N
1	item	\N	14	parts	-18	set	f	item__parts	\N	f	category	\N	\N
1	item	parts	15	n	2	integer	f	item__parts	n	f	category	\N	\N
2	prices.document	\N	2	source	-1	text	f	document	source	f	prices	\N	\N
2	prices.document	\N	3	day	-1	text	f	document	day	f	prices	\N	\N
3	prices.p	\N	2	k	-1	text	f	p	k	f	prices	\N	\N
3	prices.p	\N	3	price	2	integer	f	p	price	f	prices	\N	\N
3	prices.p	\N	4	at	-7	local_timestamp	f	p	at	f	prices	\N	\N
3	prices.p	\N	5	tier	-18	set	f	p__tier	\N	f	prices	\N	\N
3	prices.p	tier	6	n	2	integer	f	p__tier	n	f	prices	\N	\N
3	prices.p	tier	7	tax	2	integer	t	p__tier	tax	f	prices	\N	\N
\.
copy spillway.feed_change (feed, number, job_id, made, notes) from stdin;
prices	1	0c9699e5-1	2026-12-25 03:35:40.407071+00	{"new table prices.document, for /","new table prices.p, for /prices/p","new table prices.p__tier, for /prices/p/tier"}
\.
copy spillway.job_tally (job_id, name, count) from stdin;
0c9699e5-0	category:item	2
0c9699e5-0	matched:item\t/list/@shop	1
0c9699e5-0	matched:item\t@at	1
0c9699e5-0	matched:item\t@b	1
0c9699e5-0	matched:item\t@d	1
0c9699e5-0	matched:item\t@day	1
0c9699e5-0	matched:item\t@i	1
0c9699e5-0	matched:item\t@r	1
0c9699e5-0	matched:item\tf	1
0c9699e5-0	matched:item\tj	1
0c9699e5-0	matched:item\tpart	1
0c9699e5-0	matched:item\tpart/.	2
0c9699e5-0	matched:item\tt	1
0c9699e5-0	matched:item\ttag	1
0c9699e5-0	matched:item\tx	1
0c9699e5-0	numbered:	3
0c9699e5-0	root:list	1
0c9699e5-1	category:prices.document	1
0c9699e5-1	category:prices.p	2
0c9699e5-1	mapped root:prices	1
0c9699e5-1	matched:prices.document\t.	1
0c9699e5-1	matched:prices.document\tprices/@day	1
0c9699e5-1	matched:prices.p\t@at	1
0c9699e5-1	matched:prices.p\t@k	2
0c9699e5-1	matched:prices.p\t@price	2
0c9699e5-1	matched:prices.p\ttier	1
0c9699e5-1	matched:prices.p\ttier/@n	2
0c9699e5-1	matched:prices.p\ttier/tax	1
0c9699e5-1	numbered:	3
0c9699e5-1	root:prices	1
0c9699e5-1	numbered:	-1
0c9699e5-2	category:prices.document	1
0c9699e5-2	category:prices.p	2
0c9699e5-2	mapped root:prices	1
0c9699e5-2	matched:prices.document\t.	1
0c9699e5-2	matched:prices.document\tprices/@day	1
0c9699e5-2	matched:prices.p\t@at	1
0c9699e5-2	matched:prices.p\t@k	2
0c9699e5-2	matched:prices.p\t@price	2
0c9699e5-2	matched:prices.p\ttier	1
0c9699e5-2	matched:prices.p\ttier/@n	2
0c9699e5-2	matched:prices.p\ttier/tax	1
0c9699e5-2	numbered:	3
0c9699e5-2	root:prices	1
0c9699e5-2	numbered:	-1
\.
do $optional$ begin CREATE INDEX IF NOT EXISTS job_tally_by_job ON spillway.job_tally USING btree (job_id); exception when syntax_error_or_access_rule_violation or invalid_schema_name or feature_not_supported or undefined_file then raise warning 'not restored, since %: %', sqlerrm, E'CREATE INDEX IF NOT EXISTS job_tally_by_job ON spillway.job_tally USING btree (job_id)'; end $optional$;
copy spillway.reject (id, job_id, job_offset, line, col, message, excerpt, xml, context) from stdin;
1	0c9699e5-0	242	3	17	"&" starts no entity reference\nWrite it as &amp; or load with --repair ampersands.	  3 | <item k='b'><t>R&D</t></item>\n    |                 ^	\\x3c6974656d206b3d2762273e3c743e5226443c2f743e3c2f6974656d3e	\\x02f201160301065554462d380844454641554c5400010001010101056c69737400000001012300020101010000000101056c6973740101010573686f70066e6f7274680100000001
\.
do $optional$ begin CREATE INDEX IF NOT EXISTS reject_by_job ON spillway.reject USING btree (job_id, job_offset); exception when syntax_error_or_access_rule_violation or invalid_schema_name or feature_not_supported or undefined_file then raise warning 'not restored, since %: %', sqlerrm, E'CREATE INDEX IF NOT EXISTS reject_by_job ON spillway.reject USING btree (job_id, job_offset)'; end $optional$;
copy spillway.schedule_file (schedule, location, version, job_id, run) from stdin;
\.
copy spillway.schedule_run (id, schedule, started, finished, state, jobs, rejected, error, told) from stdin;
\.
do $optional$ begin CREATE INDEX IF NOT EXISTS schedule_run_by_schedule ON spillway.schedule_run USING btree (schedule, id); exception when syntax_error_or_access_rule_violation or invalid_schema_name or feature_not_supported or undefined_file then raise warning 'not restored, since %: %', sqlerrm, E'CREATE INDEX IF NOT EXISTS schedule_run_by_schedule ON spillway.schedule_run USING btree (schedule, id)'; end $optional$;
create view spillway.llattrdata_1 as  SELECT llattrdata_none.id,
    llattrdata_none.defid,
    llattrdata_none.attrid,
    llattrdata_none.attrtype,
    llattrdata_none.entrynum,
    llattrdata_none.setentrynum,
    llattrdata_none.valint,
    llattrdata_none.valreal,
    llattrdata_none.valdate,
    llattrdata_none.valstr,
    llattrdata_none.vallong
   FROM llattrdata_none
UNION ALL
 SELECT item.node_id AS id,
    1 AS defid,
    1 AS attrid,
    '-18'::integer AS attrtype,
    1 AS entrynum,
    NULL::integer AS setentrynum,
    NULL::bigint AS valint,
    NULL::double precision AS valreal,
    NULL::timestamp with time zone AS valdate,
    NULL::text AS valstr,
    NULL::text AS vallong
   FROM category.item
UNION ALL
 SELECT t.node_id AS id,
    1 AS defid,
    2 AS attrid,
    '-1'::integer AS attrtype,
    1 AS entrynum,
    NULL::integer AS setentrynum,
    NULL::bigint AS valint,
    NULL::double precision AS valreal,
    NULL::timestamp with time zone AS valdate,
    t.shop AS valstr,
    NULL::text AS vallong
   FROM category.item t
  WHERE (t.shop IS NOT NULL)
UNION ALL
 SELECT t.node_id AS id,
    1 AS defid,
    3 AS attrid,
    '-1'::integer AS attrtype,
    1 AS entrynum,
    NULL::integer AS setentrynum,
    NULL::bigint AS valint,
    NULL::double precision AS valreal,
    NULL::timestamp with time zone AS valdate,
    t.text AS valstr,
    NULL::text AS vallong
   FROM category.item t
  WHERE (t.text IS NOT NULL)
UNION ALL
 SELECT t.node_id AS id,
    1 AS defid,
    4 AS attrid,
    2 AS attrtype,
    1 AS entrynum,
    NULL::integer AS setentrynum,
    t."integer" AS valint,
    NULL::double precision AS valreal,
    NULL::timestamp with time zone AS valdate,
    NULL::text AS valstr,
    NULL::text AS vallong
   FROM category.item t
  WHERE (t."integer" IS NOT NULL)
UNION ALL
 SELECT t.node_id AS id,
    1 AS defid,
    5 AS attrid,
    '-4'::integer AS attrtype,
    1 AS entrynum,
    NULL::integer AS setentrynum,
    NULL::bigint AS valint,
    (
        CASE
            WHEN ((t."decimal" = (0)::numeric) OR ((abs(t."decimal") >= 0.0000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000001) AND (abs(t."decimal") <= '100000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000'::numeric))) THEN t."decimal"
            ELSE NULL::numeric
        END)::double precision AS valreal,
    NULL::timestamp with time zone AS valdate,
    NULL::text AS valstr,
    NULL::text AS vallong
   FROM category.item t
  WHERE (t."decimal" IS NOT NULL)
UNION ALL
 SELECT t.node_id AS id,
    1 AS defid,
    6 AS attrid,
    '-4'::integer AS attrtype,
    1 AS entrynum,
    NULL::integer AS setentrynum,
    NULL::bigint AS valint,
    t."real" AS valreal,
    NULL::timestamp with time zone AS valdate,
    NULL::text AS valstr,
    NULL::text AS vallong
   FROM category.item t
  WHERE (t."real" IS NOT NULL)
UNION ALL
 SELECT t.node_id AS id,
    1 AS defid,
    7 AS attrid,
    5 AS attrtype,
    1 AS entrynum,
    NULL::integer AS setentrynum,
    ((t."boolean")::integer)::bigint AS valint,
    NULL::double precision AS valreal,
    NULL::timestamp with time zone AS valdate,
    NULL::text AS valstr,
    NULL::text AS vallong
   FROM category.item t
  WHERE (t."boolean" IS NOT NULL)
UNION ALL
 SELECT t.node_id AS id,
    1 AS defid,
    8 AS attrid,
    '-7'::integer AS attrtype,
    1 AS entrynum,
    NULL::integer AS setentrynum,
    NULL::bigint AS valint,
    NULL::double precision AS valreal,
    ((t.date)::timestamp without time zone AT TIME ZONE 'UTC'::text) AS valdate,
    NULL::text AS valstr,
    NULL::text AS vallong
   FROM category.item t
  WHERE (t.date IS NOT NULL)
UNION ALL
 SELECT t.node_id AS id,
    1 AS defid,
    9 AS attrid,
    '-7'::integer AS attrtype,
    1 AS entrynum,
    NULL::integer AS setentrynum,
    NULL::bigint AS valint,
    NULL::double precision AS valreal,
    t."timestamp" AS valdate,
    NULL::text AS valstr,
    NULL::text AS vallong
   FROM category.item t
  WHERE (t."timestamp" IS NOT NULL)
UNION ALL
 SELECT t.node_id AS id,
    1 AS defid,
    10 AS attrid,
    11 AS attrtype,
    1 AS entrynum,
    NULL::integer AS setentrynum,
    NULL::bigint AS valint,
    NULL::double precision AS valreal,
    NULL::timestamp with time zone AS valdate,
    NULL::text AS valstr,
    (t."json")::text AS vallong
   FROM category.item t
  WHERE (t."json" IS NOT NULL)
UNION ALL
 SELECT t.node_id AS id,
    1 AS defid,
    11 AS attrid,
    11 AS attrtype,
    1 AS entrynum,
    NULL::integer AS setentrynum,
    NULL::bigint AS valint,
    NULL::double precision AS valreal,
    NULL::timestamp with time zone AS valdate,
    NULL::text AS valstr,
    (t.xml)::text AS vallong
   FROM category.item t
  WHERE (t.xml IS NOT NULL)
UNION ALL
 SELECT t.node_id AS id,
    1 AS defid,
    12 AS attrid,
    11 AS attrtype,
    1 AS entrynum,
    NULL::integer AS setentrynum,
    NULL::bigint AS valint,
    NULL::double precision AS valreal,
    NULL::timestamp with time zone AS valdate,
    NULL::text AS valstr,
    (t.file)::text AS vallong
   FROM category.item t
  WHERE (t.file IS NOT NULL)
UNION ALL
 SELECT t.node_id AS id,
    1 AS defid,
    13 AS attrid,
    '-1'::integer AS attrtype,
    (u.n)::integer AS entrynum,
    NULL::integer AS setentrynum,
    NULL::bigint AS valint,
    NULL::double precision AS valreal,
    NULL::timestamp with time zone AS valdate,
    u.item AS valstr,
    NULL::text AS vallong
   FROM category.item t,
    LATERAL unnest(t.tags) WITH ORDINALITY u(item, n)
UNION ALL
 SELECT t.node_id AS id,
    1 AS defid,
    14 AS attrid,
    '-18'::integer AS attrtype,
    t."position" AS entrynum,
    t."position" AS setentrynum,
    NULL::bigint AS valint,
    NULL::double precision AS valreal,
    NULL::timestamp with time zone AS valdate,
    NULL::text AS valstr,
    NULL::text AS vallong
   FROM category.item__parts t
UNION ALL
 SELECT t.node_id AS id,
    1 AS defid,
    15 AS attrid,
    2 AS attrtype,
    t."position" AS entrynum,
    t."position" AS setentrynum,
    t.n AS valint,
    NULL::double precision AS valreal,
    NULL::timestamp with time zone AS valdate,
    NULL::text AS valstr,
    NULL::text AS vallong
   FROM category.item__parts t
  WHERE (t.n IS NOT NULL);
create view spillway.llattrdata_2 as  SELECT llattrdata_none.id,
    llattrdata_none.defid,
    llattrdata_none.attrid,
    llattrdata_none.attrtype,
    llattrdata_none.entrynum,
    llattrdata_none.setentrynum,
    llattrdata_none.valint,
    llattrdata_none.valreal,
    llattrdata_none.valdate,
    llattrdata_none.valstr,
    llattrdata_none.vallong
   FROM llattrdata_none
UNION ALL
 SELECT document.node_id AS id,
    2 AS defid,
    1 AS attrid,
    '-18'::integer AS attrtype,
    1 AS entrynum,
    NULL::integer AS setentrynum,
    NULL::bigint AS valint,
    NULL::double precision AS valreal,
    NULL::timestamp with time zone AS valdate,
    NULL::text AS valstr,
    NULL::text AS vallong
   FROM prices.document
UNION ALL
 SELECT t.node_id AS id,
    2 AS defid,
    2 AS attrid,
    '-1'::integer AS attrtype,
    1 AS entrynum,
    NULL::integer AS setentrynum,
    NULL::bigint AS valint,
    NULL::double precision AS valreal,
    NULL::timestamp with time zone AS valdate,
    t.source AS valstr,
    NULL::text AS vallong
   FROM prices.document t
  WHERE (t.source IS NOT NULL)
UNION ALL
 SELECT t.node_id AS id,
    2 AS defid,
    3 AS attrid,
    '-1'::integer AS attrtype,
    1 AS entrynum,
    NULL::integer AS setentrynum,
    NULL::bigint AS valint,
    NULL::double precision AS valreal,
    NULL::timestamp with time zone AS valdate,
    t.day AS valstr,
    NULL::text AS vallong
   FROM prices.document t
  WHERE (t.day IS NOT NULL);
create view spillway.llattrdata_3 as  SELECT llattrdata_none.id,
    llattrdata_none.defid,
    llattrdata_none.attrid,
    llattrdata_none.attrtype,
    llattrdata_none.entrynum,
    llattrdata_none.setentrynum,
    llattrdata_none.valint,
    llattrdata_none.valreal,
    llattrdata_none.valdate,
    llattrdata_none.valstr,
    llattrdata_none.vallong
   FROM llattrdata_none
UNION ALL
 SELECT p.node_id AS id,
    3 AS defid,
    1 AS attrid,
    '-18'::integer AS attrtype,
    1 AS entrynum,
    NULL::integer AS setentrynum,
    NULL::bigint AS valint,
    NULL::double precision AS valreal,
    NULL::timestamp with time zone AS valdate,
    NULL::text AS valstr,
    NULL::text AS vallong
   FROM prices.p
UNION ALL
 SELECT t.node_id AS id,
    3 AS defid,
    2 AS attrid,
    '-1'::integer AS attrtype,
    1 AS entrynum,
    NULL::integer AS setentrynum,
    NULL::bigint AS valint,
    NULL::double precision AS valreal,
    NULL::timestamp with time zone AS valdate,
    t.k AS valstr,
    NULL::text AS vallong
   FROM prices.p t
  WHERE (t.k IS NOT NULL)
UNION ALL
 SELECT t.node_id AS id,
    3 AS defid,
    3 AS attrid,
    2 AS attrtype,
    1 AS entrynum,
    NULL::integer AS setentrynum,
    t.price AS valint,
    NULL::double precision AS valreal,
    NULL::timestamp with time zone AS valdate,
    NULL::text AS valstr,
    NULL::text AS vallong
   FROM prices.p t
  WHERE (t.price IS NOT NULL)
UNION ALL
 SELECT t.node_id AS id,
    3 AS defid,
    4 AS attrid,
    '-7'::integer AS attrtype,
    1 AS entrynum,
    NULL::integer AS setentrynum,
    NULL::bigint AS valint,
    NULL::double precision AS valreal,
    (t.at AT TIME ZONE 'UTC'::text) AS valdate,
    NULL::text AS valstr,
    NULL::text AS vallong
   FROM prices.p t
  WHERE (t.at IS NOT NULL)
UNION ALL
 SELECT t.node_id AS id,
    3 AS defid,
    5 AS attrid,
    '-18'::integer AS attrtype,
    t."position" AS entrynum,
    t."position" AS setentrynum,
    NULL::bigint AS valint,
    NULL::double precision AS valreal,
    NULL::timestamp with time zone AS valdate,
    NULL::text AS valstr,
    NULL::text AS vallong
   FROM prices.p__tier t
UNION ALL
 SELECT t.node_id AS id,
    3 AS defid,
    6 AS attrid,
    2 AS attrtype,
    t."position" AS entrynum,
    t."position" AS setentrynum,
    t.n AS valint,
    NULL::double precision AS valreal,
    NULL::timestamp with time zone AS valdate,
    NULL::text AS valstr,
    NULL::text AS vallong
   FROM prices.p__tier t
  WHERE (t.n IS NOT NULL)
UNION ALL
 SELECT t.node_id AS id,
    3 AS defid,
    7 AS attrid,
    2 AS attrtype,
    (u.n)::integer AS entrynum,
    t."position" AS setentrynum,
    u.item AS valint,
    NULL::double precision AS valreal,
    NULL::timestamp with time zone AS valdate,
    NULL::text AS valstr,
    NULL::text AS vallong
   FROM prices.p__tier t,
    LATERAL unnest(t.tax) WITH ORDINALITY u(item, n);
select setval(to_regclass('spillway.epoch_epoch_seq'), 1);
select setval(to_regclass('spillway.reject_id_seq'), 1);
select setval(to_regclass('spillway.node_id'), 2010);
select setval(to_regclass('spillway.version_id_seq'), 1);
select setval(to_regclass('spillway.category_catid_seq'), 3);
select setval(to_regclass('spillway.history_link_id_seq'), 1);
select spillway.gather_llattrdata(0);
commit; -- The backup is complete.
