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
