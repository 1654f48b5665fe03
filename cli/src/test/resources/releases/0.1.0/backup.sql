-- A backup of Spillway, with schema 1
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

delete from spillway.node;
create extension if not exists pg_trgm schema spillway;
select set_config('search_path', concat_ws(', ', 'spillway', (select extnamespace::regnamespace::text from pg_extension where extname = 'pg_trgm')), true);
create table category.item (node_id bigint not null, shop text, text text, "integer" bigint, "decimal" numeric, "real" double precision, "boolean" boolean, date date, "timestamp" timestamp with time zone, "json" jsonb, xml xml, file jsonb, tags text[]);
-- rows
copy category.item (node_id, shop, text, "integer", "decimal", "real", "boolean", date, "timestamp", "json", xml, file, tags) from stdin;
2003	north	Fjørd	-7	1.50	0.25	t	2024-02-29	2024-02-29 12:45:00+00	{"a": [1]}	<x><y/></x>	{"size": 2, "sha256": "8f434346648f6b96df89dda901c5176b10a6d83961dd3c1ac88b59b2dc327aa4"}	{p,q}
\.
alter table category.item add constraint item_pkey PRIMARY KEY (node_id);
CREATE INDEX "Attr_1_3 index" ON category.item USING gin (text gin_trgm_ops);
create table category.item__parts (node_id bigint not null, "position" integer not null, n bigint);
-- rows
copy category.item__parts (node_id, "position", n) from stdin;
2003	1	1
2003	2	2
\.
alter table category.item__parts add constraint item__parts_pkey PRIMARY KEY (node_id, "position");
-- rows
copy spillway.category (catid, catname, table_name, path) from stdin;
1	item	item	\N
\.
-- rows
copy spillway.child_count (parent_id, children) from stdin;
2002	1
2000	2
\.
-- rows
copy spillway.epoch (epoch, topic_id, registered) from stdin;
2	P96fd3tUQa2hKyfIPWKhfA	1
\.
-- rows
copy spillway.floor (collection, job_order) from stdin;
\.
create table spillway.flyway_schema_history (installed_rank integer not null, version character varying(50), description character varying(200) not null, type character varying(20) not null, script character varying(1000) not null, checksum integer, installed_by character varying(100) not null, installed_on timestamp without time zone default now() not null, execution_time integer not null, success boolean not null);
-- rows
copy spillway.flyway_schema_history (installed_rank, version, description, type, script, checksum, installed_by, installed_on, execution_time, success) from stdin;
0	\N	<< Flyway Schema Creation >>	SCHEMA	"spillway"	\N	spillway	2026-12-22 11:40:38.517128	0	t
1	1	nodes categories and jobs	SQL	V1__nodes_categories_and_jobs.sql	-2059971106	spillway	2026-12-22 11:40:38.548887	65	t
\.
alter table flyway_schema_history add constraint flyway_schema_history_pk PRIMARY KEY (installed_rank);
CREATE INDEX flyway_schema_history_s_idx ON spillway.flyway_schema_history USING btree (success);
-- rows
copy spillway.job (id, job_order, attempt, state, source, size, content_hash, mapping, inferred, collections, replay_of, replaced, folder_id, submitted, known, finished, error, records, created, updated, unchanged, superseded, deleted, rejected, by_load, request, plan_id, plan, announced, partitions, splits, closed_marks, touched, resent, doomed, deferred, parts, told, pruned) from stdin;
0dbf6dbf-0	562949953421312	0	done	test8.ingest@0	301	\N	name: shop\nrecords:\n  - {path: item, category: item, key: '@k', attributes: {shop: /list/@shop, text: {path: t, index: true}, integer: {path: '@i', type: integer}, decimal: {path: '@d', type: decimal}, real: {path: '@r', type: real}, boolean: {path: '@b', type: boolean}, date: {path: '@day', type: date}, timestamp: {path: '@at', type: timestamp}, json: {path: j, type: json}, xml: {path: x, type: xml}, file: {path: f, type: file, encoding: base64}, tags: {path: tag, many: true}, parts: {each: part, attributes: {n: {path: ., type: integer}}}}}\n  - {path: withdrawn, category: item, key: '@k', action: delete}\n	f	{item}	\N	f	2002	2026-12-22 11:40:37.575+00	2026-12-22 11:40:38.685005+00	2026-12-22 11:40:38.729728+00	\N	3	1	0	1	0	0	1	f	\N	-3213621394904444544	\\x535701200f74657374382e696e67657374403001e6046e616d653a2073686f700a7265636f7264733a0a20202d207b706174683a206974656d2c2063617465676f72793a206974656d2c206b65793a2027406b272c20617474726962757465733a207b73686f703a202f6c6973742f4073686f702c20746578743a207b706174683a20742c20696e6465783a20747275657d2c20696e74656765723a207b706174683a20274069272c20747970653a20696e74656765727d2c20646563696d616c3a207b706174683a20274064272c20747970653a20646563696d616c7d2c207265616c3a207b706174683a20274072272c20747970653a207265616c7d2c20626f6f6c65616e3a207b706174683a20274062272c20747970653a20626f6f6c65616e7d2c20646174653a207b706174683a202740646179272c20747970653a20646174657d2c2074696d657374616d703a207b706174683a2027406174272c20747970653a2074696d657374616d707d2c206a736f6e3a207b706174683a206a2c20747970653a206a736f6e7d2c20786d6c3a207b706174683a20782c20747970653a20786d6c7d2c2066696c653a207b706174683a20662c20747970653a2066696c652c20656e636f64696e673a206261736536347d2c20746167733a207b706174683a207461672c206d616e793a20747275657d2c2070617274733a207b656163683a20706172742c20617474726962757465733a207b6e3a207b706174683a202e2c20747970653a20696e74656765727d7d7d7d7d0a20202d207b706174683a2077697468647261776e2c2063617465676f72793a206974656d2c206b65793a2027406b272c20616374696f6e3a2064656c6574657d0a0100010000e807e807904e80808004648080800880808018008080800801e80700010100	t	1	1	1	2026-12-22 11:40:38.707982+00	0	\N	f	\N	f	f
\.
-- rows
copy spillway.mark (job_id, attempt, split, partition, high_water, closed) from stdin;
\.
-- rows
copy spillway.node (id, parent_id, job_order, job_offset, created_order, line, created, modified, subtype, collection, key, origin, parent_key, name, extended_data, description, url, original_id, original_key, version_num, edited) from stdin;
2000	\N	0	0	0	\N	2026-12-22 11:40:38.555402+00	2026-12-22 11:40:38.555402+00	141	\N	\N	\N	\N	Enterprise	\N	\N	\N	\N	\N	\N	\N
2002	2000	0	0	0	\N	2026-12-22 11:40:38.682544+00	2026-12-22 11:40:38.682544+00	0	\N	\N	\N	\N	shop	\N	\N	\N	\N	\N	\N	\N
2003	2002	562949953421312	20	562949953421312	2	2026-12-22 11:40:38.707982+00	2026-12-22 11:40:38.707982+00	30000	item	a	\N	\N	\N	{"rest": "kept"}	\N	\N	\N	\N	\N	\N
2004	2000	0	0	0	\N	2026-12-22 11:40:39.807355+00	2026-12-22 11:40:39.807355+00	144	\N	\N	\N	\N	lease.txt	{}	\N	\N	\N	\N	1	2026-12-22 11:40:39.807355+00
\.
-- rows
copy spillway.schedule (name, source, request, cron, zone, sync, keep_going, next_run, created, last_success, listing, generation) from stdin;
nightly	/data/feeds/*.xml	{"source":"/data/feeds/*.xml","mapping":"shop","max_rejects":1000}	30 2 * * *	Europe/Berlin	f	f	2026-12-23 01:30:00+00	2026-12-22 11:40:39.922414+00	\N		0
\.
-- rows
copy spillway.schedule_firing (task_name, task_instance, task_data, execution_time, picked, picked_by, last_success, last_failure, consecutive_failures, last_heartbeat, version, priority) from stdin;
\.
-- rows
copy spillway.tombstone (collection, key, job_order, job_offset, edited) from stdin;
item	gone	562949953421312	272	\N
\.
-- rows
copy spillway.version (node_id, number, id, created, file_name, mime_type, sha256, size, origin) from stdin;
2004	1	1	2026-12-22 11:40:39.807355+00	lease.txt	text/plain	4a3cdfae6f291c8f544daea5b72905cf9e74c1ed427d831ad0d7ca00c73c794d	6	\N
\.
-- rows
copy spillway.catregionmap (catid, catname, setname, attrid, attrname, attrtype, type, many, table_name, column_name, indexed) from stdin;
1	item	\N	2	shop	-1	text	f	item	shop	f
1	item	\N	3	text	-1	text	f	item	text	t
1	item	\N	4	integer	2	integer	f	item	integer	f
1	item	\N	5	decimal	-4	decimal	f	item	decimal	f
1	item	\N	6	real	-4	real	f	item	real	f
1	item	\N	7	boolean	5	boolean	f	item	boolean	f
1	item	\N	8	date	-7	date	f	item	date	f
1	item	\N	9	timestamp	-7	timestamp	f	item	timestamp	f
1	item	\N	10	json	11	json	f	item	json	f
1	item	\N	11	xml	11	xml	f	item	xml	f
1	item	\N	12	file	11	file	f	item	file	f
1	item	\N	13	tags	-1	text	t	item	tags	f
1	item	\N	14	parts	-18	set	f	item__parts	\N	f
1	item	parts	15	n	2	integer	f	item__parts	n	f
\.
-- rows
copy spillway.job_tally (job_id, name, count) from stdin;
0dbf6dbf-0	category:item	2
0dbf6dbf-0	matched:item\t/list/@shop	1
0dbf6dbf-0	matched:item\t@at	1
0dbf6dbf-0	matched:item\t@b	1
0dbf6dbf-0	matched:item\t@d	1
0dbf6dbf-0	matched:item\t@day	1
0dbf6dbf-0	matched:item\t@i	1
0dbf6dbf-0	matched:item\t@r	1
0dbf6dbf-0	matched:item\tf	1
0dbf6dbf-0	matched:item\tj	1
0dbf6dbf-0	matched:item\tpart	1
0dbf6dbf-0	matched:item\tpart/.	2
0dbf6dbf-0	matched:item\tt	1
0dbf6dbf-0	matched:item\ttag	1
0dbf6dbf-0	matched:item\tx	1
0dbf6dbf-0	numbered:	3
\.
-- rows
copy spillway.reject (id, job_id, job_offset, line, col, message, excerpt, xml, context) from stdin;
1	0dbf6dbf-0	242	3	17	"&" starts no entity reference\nWrite it as &amp; or load with --repair ampersands.	  3 | <item k='b'><t>R&D</t></item>\n    |                 ^	\\x3c6974656d206b3d2762273e3c743e5226443c2f743e3c2f6974656d3e	\\x01f201160301065554462d380844454641554c5400010001010101056c697374000001012200020101010000000101056c6973740101010573686f70066e6f7274680101020a
\.
-- rows
copy spillway.schedule_file (schedule, location, version, job_id, run) from stdin;
\.
-- rows
copy spillway.schedule_run (id, schedule, started, finished, state, jobs, rejected, error, told) from stdin;
\.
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
    COALESCE(NULL::integer, 1) AS entrynum,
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
    COALESCE(NULL::integer, 1) AS entrynum,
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
    COALESCE(NULL::integer, 1) AS entrynum,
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
    COALESCE(NULL::integer, 1) AS entrynum,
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
    COALESCE(NULL::integer, 1) AS entrynum,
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
    COALESCE(NULL::integer, 1) AS entrynum,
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
    COALESCE(NULL::integer, 1) AS entrynum,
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
    COALESCE(NULL::integer, 1) AS entrynum,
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
    COALESCE(NULL::integer, 1) AS entrynum,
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
    COALESCE(NULL::integer, 1) AS entrynum,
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
    COALESCE(NULL::integer, 1) AS entrynum,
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
    COALESCE(t."position", 1) AS entrynum,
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
    COALESCE(t."position", 1) AS entrynum,
    t."position" AS setentrynum,
    t.n AS valint,
    NULL::double precision AS valreal,
    NULL::timestamp with time zone AS valdate,
    NULL::text AS valstr,
    NULL::text AS vallong
   FROM category.item__parts t
  WHERE (t.n IS NOT NULL);
select setval('spillway.epoch_epoch_seq', 2);
select setval('spillway.reject_id_seq', 1);
select setval('spillway.node_id', 2004);
select setval('spillway.version_id_seq', 1);
select setval('spillway.category_catid_seq', 1);
select spillway.gather_llattrdata(0);
commit; -- The backup is complete.
