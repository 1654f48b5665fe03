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
