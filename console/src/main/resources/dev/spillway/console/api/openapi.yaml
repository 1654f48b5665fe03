openapi: 3.1.0
info: {title: Spillway, version: "1", description: Later releases may add keys to any object that is answered.}
servers: [{url: /api/v1}]
security: [{token: []}]

paths:
  /jobs:
    get:
      summary: List jobs, the newest first
      parameters: [{$ref: "#/components/parameters/state"}, {$ref: "#/components/parameters/partOf"}, {$ref: "#/components/parameters/page"}, {$ref: "#/components/parameters/limit"}]
      responses: {"200": {$ref: "#/components/responses/Jobs"}, default: {$ref: "#/components/responses/Problem"}}
    post:
      summary: Submit a request, or the source itself with the request's other keys in the query
      parameters: [{$ref: "#/components/parameters/fileName"}, {$ref: "#/components/parameters/mapping"}]
      requestBody: {$ref: "#/components/requestBodies/JobOrSource"}
      responses: {"202": {$ref: "#/components/responses/Job"}, default: {$ref: "#/components/responses/Problem"}}
  /jobs/{id}:
    get:
      summary: Show a job
      parameters: [{$ref: "#/components/parameters/jobId"}]
      responses: {"200": {$ref: "#/components/responses/Job"}, default: {$ref: "#/components/responses/Problem"}}
  /jobs/{id}/cancel:
    post:
      summary: Stop a job; what it has stored stays
      parameters: [{$ref: "#/components/parameters/jobId"}]
      responses: {"200": {$ref: "#/components/responses/Job"}, default: {$ref: "#/components/responses/Problem"}}
  /jobs/{id}/retry:
    post:
      summary: Run a failed or cancelled job again
      parameters: [{$ref: "#/components/parameters/jobId"}]
      responses: {"202": {$ref: "#/components/responses/Job"}, default: {$ref: "#/components/responses/Problem"}}
  /jobs/{id}/release:
    post:
      summary: Load the file of a held job
      parameters: [{$ref: "#/components/parameters/jobId"}]
      responses: {"202": {$ref: "#/components/responses/Job"}, default: {$ref: "#/components/responses/Problem"}}
  /jobs/{id}/undo:
    post:
      summary: Put back what a job has changed, and answer at once with the job that does so
      parameters: [{$ref: "#/components/parameters/jobId"}]
      requestBody: {$ref: "#/components/requestBodies/Undo"}
      responses: {"202": {$ref: "#/components/responses/Job"}, default: {$ref: "#/components/responses/Problem"}}
  /jobs/{id}/changes:
    get:
      summary: List the records that a job has changed, or that a held one would
      parameters: [{$ref: "#/components/parameters/jobId"}, {$ref: "#/components/parameters/groups"}, {$ref: "#/components/parameters/page"}, {$ref: "#/components/parameters/limit"}]
      responses: {"200": {$ref: "#/components/responses/Changes"}, default: {$ref: "#/components/responses/Problem"}}
  /jobs/{id}/changes/tables:
    get:
      summary: Count those changes by table and by column
      parameters: [{$ref: "#/components/parameters/jobId"}, {$ref: "#/components/parameters/page"}, {$ref: "#/components/parameters/limit"}]
      responses: {"200": {$ref: "#/components/responses/ChangedTables"}, default: {$ref: "#/components/responses/Problem"}}
  /jobs/{id}/rejects:
    get:
      summary: List a job's rejects, in document order
      parameters: [{$ref: "#/components/parameters/jobId"}, {$ref: "#/components/parameters/page"}, {$ref: "#/components/parameters/limit"}]
      responses: {"200": {$ref: "#/components/responses/Rejects"}, default: {$ref: "#/components/responses/Problem"}}
  /jobs/{id}/replay:
    post:
      summary: Load a job's rejects again, and answer with the replay when it has ended
      parameters: [{$ref: "#/components/parameters/jobId"}]
      requestBody: {$ref: "#/components/requestBodies/Reading"}
      responses: {"200": {$ref: "#/components/responses/Job"}, default: {$ref: "#/components/responses/Problem"}}
  /uploads:
    post:
      summary: Store a file, to name as a source or as a node's file
      parameters: [{$ref: "#/components/parameters/fileName"}]
      requestBody: {$ref: "#/components/requestBodies/File"}
      responses: {"201": {$ref: "#/components/responses/Upload"}, default: {$ref: "#/components/responses/Problem"}}
  /infer:
    post:
      summary: Infer a mapping from a whole source
      requestBody: {$ref: "#/components/requestBodies/Request"}
      responses: {"200": {$ref: "#/components/responses/Inferred"}, default: {$ref: "#/components/responses/Problem"}}
  /preview:
    post:
      summary: Show what the first records would store
      parameters: [{$ref: "#/components/parameters/limit"}]
      requestBody: {$ref: "#/components/requestBodies/Request"}
      responses: {"200": {$ref: "#/components/responses/Preview"}, default: {$ref: "#/components/responses/Problem"}}
  /dry-run:
    post:
      summary: Show what the job of each file would do, and store nothing
      parameters: [{$ref: "#/components/parameters/page"}, {$ref: "#/components/parameters/limit"}]
      requestBody: {$ref: "#/components/requestBodies/Request"}
      responses: {"200": {$ref: "#/components/responses/DryRuns"}, default: {$ref: "#/components/responses/Problem"}}
  /mappings:
    get:
      summary: List the registered and the ready mappings
      parameters: [{$ref: "#/components/parameters/page"}, {$ref: "#/components/parameters/limit"}]
      responses: {"200": {$ref: "#/components/responses/Mappings"}, default: {$ref: "#/components/responses/Problem"}}
    post:
      summary: Register a mapping under its name
      requestBody: {$ref: "#/components/requestBodies/Yaml"}
      responses: {"201": {$ref: "#/components/responses/Mapping"}, default: {$ref: "#/components/responses/Problem"}}
  /mappings/{name}:
    get:
      summary: Show a mapping
      parameters: [{$ref: "#/components/parameters/name"}]
      responses: {"200": {$ref: "#/components/responses/Mapping"}, default: {$ref: "#/components/responses/Problem"}}
    delete:
      summary: Take back a registered mapping
      parameters: [{$ref: "#/components/parameters/name"}]
      responses: {"204": {$ref: "#/components/responses/Nothing"}, default: {$ref: "#/components/responses/Problem"}}
  /feeds:
    get:
      summary: List the feeds
      parameters: [{$ref: "#/components/parameters/page"}, {$ref: "#/components/parameters/limit"}]
      responses: {"200": {$ref: "#/components/responses/Feeds"}, default: {$ref: "#/components/responses/Problem"}}
  /feeds/{name}:
    get:
      summary: Show a feed's tables, changes and mapping
      parameters: [{$ref: "#/components/parameters/name"}]
      responses: {"200": {$ref: "#/components/responses/Feed"}, default: {$ref: "#/components/responses/Problem"}}
    delete:
      summary: Drop a feed, with its tables and their nodes
      parameters: [{$ref: "#/components/parameters/name"}]
      responses: {"204": {$ref: "#/components/responses/Nothing"}, default: {$ref: "#/components/responses/Problem"}}
  /nodes:
    post:
      summary: Create a node
      requestBody: {$ref: "#/components/requestBodies/NewNode"}
      responses: {"201": {$ref: "#/components/responses/Node"}, default: {$ref: "#/components/responses/Problem"}}
  /nodes/{id}:
    get:
      summary: Show a node; the root is 2000
      parameters: [{$ref: "#/components/parameters/nodeId"}]
      responses: {"200": {$ref: "#/components/responses/Node"}, default: {$ref: "#/components/responses/Problem"}}
    patch:
      summary: Change a node; what is not named stays
      parameters: [{$ref: "#/components/parameters/nodeId"}]
      requestBody: {$ref: "#/components/requestBodies/NodeEdit"}
      responses: {"200": {$ref: "#/components/responses/Node"}, default: {$ref: "#/components/responses/Problem"}}
    delete:
      summary: Delete a node
      parameters: [{$ref: "#/components/parameters/nodeId"}, {$ref: "#/components/parameters/recursive"}]
      responses: {"200": {$ref: "#/components/responses/Deleted"}, default: {$ref: "#/components/responses/Problem"}}
  /nodes/{id}/nodes:
    get:
      summary: List a node's children
      parameters: [{$ref: "#/components/parameters/nodeId"}, {$ref: "#/components/parameters/page"}, {$ref: "#/components/parameters/limit"}, {$ref: "#/components/parameters/sort"}, {$ref: "#/components/parameters/nameLike"}, {$ref: "#/components/parameters/type"}]
      responses: {"200": {$ref: "#/components/responses/Nodes"}, default: {$ref: "#/components/responses/Problem"}}
  /nodes/{id}/info:
    get:
      summary: Describe a node's properties, actions and their parameters
      parameters: [{$ref: "#/components/parameters/nodeId"}]
      responses: {"200": {$ref: "#/components/responses/Object"}, default: {$ref: "#/components/responses/Problem"}}
  /nodes/{id}/move:
    post:
      summary: Move a node
      parameters: [{$ref: "#/components/parameters/nodeId"}]
      requestBody: {$ref: "#/components/requestBodies/Target"}
      responses: {"200": {$ref: "#/components/responses/Node"}, default: {$ref: "#/components/responses/Problem"}}
  /nodes/{id}/copy:
    post:
      summary: Copy a node, with all that it holds
      parameters: [{$ref: "#/components/parameters/nodeId"}]
      requestBody: {$ref: "#/components/requestBodies/Target"}
      responses: {"201": {$ref: "#/components/responses/Node"}, default: {$ref: "#/components/responses/Problem"}}
  /nodes/{id}/actions/{name}:
    post:
      summary: Run an action of a plug-in's subtype. The result has its answer, and the node
      parameters: [{$ref: "#/components/parameters/nodeId"}, {$ref: "#/components/parameters/name"}]
      requestBody: {$ref: "#/components/requestBodies/Values"}
      responses: {"200": {$ref: "#/components/responses/Object"}, default: {$ref: "#/components/responses/Problem"}}
  /nodes/{id}/content:
    get:
      summary: Download a version, or the file in an attribute
      parameters: [{$ref: "#/components/parameters/nodeId"}, {$ref: "#/components/parameters/version"}, {$ref: "#/components/parameters/attribute"}]
      responses: {"200": {$ref: "#/components/responses/File"}, default: {$ref: "#/components/responses/Problem"}}
  /nodes/{id}/versions:
    get:
      summary: List a document's versions
      parameters: [{$ref: "#/components/parameters/nodeId"}, {$ref: "#/components/parameters/page"}, {$ref: "#/components/parameters/limit"}]
      responses: {"200": {$ref: "#/components/responses/Versions"}, default: {$ref: "#/components/responses/Problem"}}
    post:
      summary: Add a version
      parameters: [{$ref: "#/components/parameters/nodeId"}, {$ref: "#/components/parameters/fileName"}, {$ref: "#/components/parameters/mimeType"}]
      requestBody: {$ref: "#/components/requestBodies/File"}
      responses: {"201": {$ref: "#/components/responses/Node"}, default: {$ref: "#/components/responses/Problem"}}
  /nodes/{id}/categories/{name}:
    post:
      summary: Give a node a category
      parameters: [{$ref: "#/components/parameters/nodeId"}, {$ref: "#/components/parameters/name"}]
      requestBody: {$ref: "#/components/requestBodies/Values"}
      responses: {"200": {$ref: "#/components/responses/Node"}, default: {$ref: "#/components/responses/Problem"}}
    patch:
      summary: Set some attributes
      parameters: [{$ref: "#/components/parameters/nodeId"}, {$ref: "#/components/parameters/name"}]
      requestBody: {$ref: "#/components/requestBodies/Values"}
      responses: {"200": {$ref: "#/components/responses/Node"}, default: {$ref: "#/components/responses/Problem"}}
    delete:
      summary: Take a category off a node
      parameters: [{$ref: "#/components/parameters/nodeId"}, {$ref: "#/components/parameters/name"}]
      responses: {"200": {$ref: "#/components/responses/Node"}, default: {$ref: "#/components/responses/Problem"}}
  /categories:
    get:
      summary: List the categories, with their rows of the region map
      parameters: [{$ref: "#/components/parameters/page"}, {$ref: "#/components/parameters/limit"}]
      responses: {"200": {$ref: "#/components/responses/Categories"}, default: {$ref: "#/components/responses/Problem"}}
  /search:
    get:
      summary: Find nodes by a LIKE pattern, which is required here
      parameters: [{$ref: "#/components/parameters/category"}, {$ref: "#/components/parameters/pattern"}, {$ref: "#/components/parameters/attribute"}, {$ref: "#/components/parameters/names"}, {$ref: "#/components/parameters/extendedData"}, {$ref: "#/components/parameters/path"}, {$ref: "#/components/parameters/page"}, {$ref: "#/components/parameters/limit"}]
      responses: {"200": {$ref: "#/components/responses/Hits"}, default: {$ref: "#/components/responses/Problem"}}
  /export:
    get:
      summary: Download a category, or the hits of a pattern
      parameters: [{$ref: "#/components/parameters/category"}, {$ref: "#/components/parameters/format"}, {$ref: "#/components/parameters/raw"}, {$ref: "#/components/parameters/pattern"}, {$ref: "#/components/parameters/attribute"}, {$ref: "#/components/parameters/names"}, {$ref: "#/components/parameters/extendedData"}, {$ref: "#/components/parameters/path"}]
      responses: {"200": {$ref: "#/components/responses/File"}, default: {$ref: "#/components/responses/Problem"}}
  /schedules:
    get:
      summary: List the schedules
      parameters: [{$ref: "#/components/parameters/page"}, {$ref: "#/components/parameters/limit"}]
      responses: {"200": {$ref: "#/components/responses/Schedules"}, default: {$ref: "#/components/responses/Problem"}}
    post:
      summary: Add a schedule
      requestBody: {$ref: "#/components/requestBodies/NewSchedule"}
      responses: {"201": {$ref: "#/components/responses/Schedule"}, default: {$ref: "#/components/responses/Problem"}}
  /schedules/{name}:
    get:
      summary: Show a schedule
      parameters: [{$ref: "#/components/parameters/name"}]
      responses: {"200": {$ref: "#/components/responses/Schedule"}, default: {$ref: "#/components/responses/Problem"}}
    delete:
      summary: Remove a schedule, and forget which files it has taken
      parameters: [{$ref: "#/components/parameters/name"}]
      responses: {"204": {$ref: "#/components/responses/Nothing"}, default: {$ref: "#/components/responses/Problem"}}
  /schedules/{name}/pause:
    post:
      summary: Start no more runs
      parameters: [{$ref: "#/components/parameters/name"}]
      responses: {"200": {$ref: "#/components/responses/Schedule"}, default: {$ref: "#/components/responses/Problem"}}
  /schedules/{name}/resume:
    post:
      summary: Let it run again
      parameters: [{$ref: "#/components/parameters/name"}]
      responses: {"200": {$ref: "#/components/responses/Schedule"}, default: {$ref: "#/components/responses/Problem"}}
  /schedules/{name}/run:
    post:
      summary: Start a run now
      parameters: [{$ref: "#/components/parameters/name"}]
      responses: {"202": {$ref: "#/components/responses/Schedule"}, default: {$ref: "#/components/responses/Problem"}}
  /schedules/{name}/runs:
    get:
      summary: List its runs, the newest first
      parameters: [{$ref: "#/components/parameters/name"}, {$ref: "#/components/parameters/page"}, {$ref: "#/components/parameters/limit"}]
      responses: {"200": {$ref: "#/components/responses/Runs"}, default: {$ref: "#/components/responses/Problem"}}
  /settings:
    get:
      summary: List the settings; the usual limit is 200
      parameters: [{$ref: "#/components/parameters/page"}, {$ref: "#/components/parameters/limit"}]
      responses: {"200": {$ref: "#/components/responses/Settings"}, default: {$ref: "#/components/responses/Problem"}}
    patch:
      summary: Store values by key, all or none; null removes one
      parameters: [{$ref: "#/components/parameters/cluster"}]
      requestBody: {$ref: "#/components/requestBodies/Values"}
      responses: {"200": {$ref: "#/components/responses/Settings"}, default: {$ref: "#/components/responses/Problem"}}
  /serverinfo:
    get:
      summary: Versions, the platform and the services in use
      responses: {"200": {$ref: "#/components/responses/Object"}, default: {$ref: "#/components/responses/Problem"}}
  /openapi.json:
    get:
      summary: This description
      responses: {"200": {$ref: "#/components/responses/Object"}, default: {$ref: "#/components/responses/Problem"}}

components:
  securitySchemes:
    token: {type: http, scheme: bearer}

  parameters:
    jobId: {name: id, in: path, required: true, schema: {type: string}}
    nodeId: {name: id, in: path, required: true, schema: {type: integer}}
    name: {name: name, in: path, required: true, schema: {type: string}}
    page: {name: page, in: query, schema: {type: integer, minimum: 1, default: 1}}
    limit: {name: limit, in: query, schema: {type: integer, minimum: 1, maximum: 1000, default: 25}}
    state: {name: state, in: query, description: "One state, or several with commas", schema: {type: string}}
    partOf: {name: part_of, in: query, description: The job of a folder or archive, schema: {type: string}}
    groups: {name: groups, in: query, description: "Whether to list a feed's documents and groups too", schema: {type: boolean}}
    fileName: {name: name, in: query, description: The name of the file in the body, schema: {type: string}}
    mimeType: {name: mime_type, in: query, schema: {type: string}}
    mapping: {name: mapping, in: query, schema: {type: string}}
    recursive: {name: recursive, in: query, description: Needed if it holds other nodes, schema: {type: boolean}}
    sort: {name: sort, in: query, description: "id, name, key, subtype, created or modified; a minus before it reverses the order", schema: {type: string, default: id}}
    nameLike: {name: name, in: query, description: A LIKE pattern for the name or key, schema: {type: string}}
    type: {name: type, in: query, schema: {$ref: "#/components/schemas/Subtype"}}
    version: {name: version, in: query, description: By default the newest, schema: {type: integer}}
    attribute: {name: attribute, in: query, schema: {type: string}}
    category: {name: category, in: query, required: true, schema: {type: string}}
    pattern: {name: pattern, in: query, description: "Matches a whole value, in any letter case", schema: {type: string}}
    names: {name: names, in: query, description: Look in names and keys too, schema: {type: boolean}}
    path: {name: path, in: query, description: "Look only at this place in ExtendedData, as in origin/@country; / is all of it", schema: {type: string}}
    cluster: {name: cluster, in: query, description: "Store them for all processes, and not in this host's file", schema: {type: boolean}}
    extendedData: {name: extended_data, in: query, description: Look in ExtendedData too, schema: {type: boolean}}
    format: {name: format, in: query, schema: {enum: [csv, jsonl, xml, oscript], default: csv}}
    raw: {name: raw, in: query, description: Put no apostrophe before a text that a spreadsheet would run, schema: {type: boolean}}

  requestBodies:
    JobOrSource: {required: true, content: {application/json: {schema: {$ref: "#/components/schemas/Request"}}, application/xml: {}, application/octet-stream: {}}}
    File: {required: true, content: {application/octet-stream: {}}}
    Yaml: {required: true, content: {application/yaml: {}}}
    Values: {content: {application/json: {schema: {type: object}}}}
    Request: {content: {application/json: {schema: {$ref: "#/components/schemas/Request"}}}}
    Reading: {content: {application/json: {schema: {$ref: "#/components/schemas/Reading"}}}}
    NewNode: {content: {application/json: {schema: {$ref: "#/components/schemas/NewNode"}}}}
    NodeEdit: {content: {application/json: {schema: {$ref: "#/components/schemas/NodeEdit"}}}}
    Undo: {content: {application/json: {schema: {type: object, additionalProperties: false, properties: {force: {type: boolean}}}}}}
    Target: {content: {application/json: {schema: {$ref: "#/components/schemas/Target"}}}}
    NewSchedule: {content: {application/json: {schema: {$ref: "#/components/schemas/NewSchedule"}}}}

  responses:
    Problem: {description: Why it failed, content: {application/problem+json: {schema: {$ref: "#/components/schemas/Problem"}}}}
    Nothing: {description: It is done}
    File: {description: An attachment, content: {application/octet-stream: {}}}
    Object: {description: An object, content: {application/json: {schema: {type: object}}}}
    Job: {description: A job, content: {application/json: {schema: {$ref: "#/components/schemas/Job"}}}}
    Upload: {description: The stored file, content: {application/json: {schema: {$ref: "#/components/schemas/Upload"}}}}
    Inferred: {description: A mapping, content: {application/json: {schema: {$ref: "#/components/schemas/Inferred"}}}}
    Preview: {description: The first records, content: {application/json: {schema: {$ref: "#/components/schemas/Preview"}}}}
    Mapping: {description: A mapping, content: {application/json: {schema: {$ref: "#/components/schemas/Mapping"}}}}
    Node: {description: A node, content: {application/json: {schema: {$ref: "#/components/schemas/Node"}}}}
    Deleted: {description: How many nodes are gone, content: {application/json: {schema: {$ref: "#/components/schemas/Deleted"}}}}
    Schedule: {description: A schedule, content: {application/json: {schema: {$ref: "#/components/schemas/Schedule"}}}}
    Jobs: {description: A page, content: {application/json: {schema: {allOf: [{$ref: "#/components/schemas/Page"}], properties: {data: {type: array, items: {$ref: "#/components/schemas/Job"}}}}}}}
    Changes: {description: A page, content: {application/json: {schema: {allOf: [{$ref: "#/components/schemas/Page"}], properties: {data: {type: array, items: {$ref: "#/components/schemas/Change"}}}}}}}
    ChangedTables: {description: A page, content: {application/json: {schema: {allOf: [{$ref: "#/components/schemas/Page"}], properties: {data: {type: array, items: {$ref: "#/components/schemas/ChangedTable"}}}}}}}
    DryRuns: {description: A page, content: {application/json: {schema: {allOf: [{$ref: "#/components/schemas/Page"}], properties: {data: {type: array, items: {$ref: "#/components/schemas/DryRun"}}}}}}}
    Rejects: {description: A page, content: {application/json: {schema: {allOf: [{$ref: "#/components/schemas/Page"}], properties: {data: {type: array, items: {$ref: "#/components/schemas/Reject"}}}}}}}
    Mappings: {description: A page, content: {application/json: {schema: {allOf: [{$ref: "#/components/schemas/Page"}], properties: {data: {type: array, items: {$ref: "#/components/schemas/Mapping"}}}}}}}
    Feeds: {description: A page, content: {application/json: {schema: {allOf: [{$ref: "#/components/schemas/Page"}], properties: {data: {type: array, items: {$ref: "#/components/schemas/FeedInList"}}}}}}}
    Feed: {description: A feed, content: {application/json: {schema: {$ref: "#/components/schemas/Feed"}}}}
    Nodes: {description: A page, content: {application/json: {schema: {allOf: [{$ref: "#/components/schemas/Page"}], properties: {data: {type: array, items: {$ref: "#/components/schemas/Node"}}}}}}}
    Versions: {description: A page, content: {application/json: {schema: {allOf: [{$ref: "#/components/schemas/Page"}], properties: {data: {type: array, items: {$ref: "#/components/schemas/Version"}}}}}}}
    Categories: {description: A page, content: {application/json: {schema: {allOf: [{$ref: "#/components/schemas/Page"}], properties: {data: {type: array, items: {$ref: "#/components/schemas/Category"}}}}}}}
    Hits: {description: A page, content: {application/json: {schema: {allOf: [{$ref: "#/components/schemas/Page"}], properties: {data: {type: array, items: {$ref: "#/components/schemas/Hit"}}}}}}}
    Schedules: {description: A page, content: {application/json: {schema: {allOf: [{$ref: "#/components/schemas/Page"}], properties: {data: {type: array, items: {$ref: "#/components/schemas/Schedule"}}}}}}}
    Runs: {description: A page, content: {application/json: {schema: {allOf: [{$ref: "#/components/schemas/Page"}], properties: {data: {type: array, items: {$ref: "#/components/schemas/Run"}}}}}}}
    Settings: {description: A page, content: {application/json: {schema: {allOf: [{$ref: "#/components/schemas/Page"}], properties: {data: {type: array, items: {$ref: "#/components/schemas/Setting"}}}}}}}

  schemas:
    Subtype: {type: string, description: "folder, document, url, shortcut, record, or a plug-in's subtype, whose fields are then further keys of an edit"}
    Problem:
      type: object
      properties:
        type: {type: string}
        title: {type: string}
        status: {type: integer}
        detail: {type: string}
        errors: {type: object, description: "What is wrong with each setting"}
    Page:
      type: object
      properties:
        page: {type: integer}
        limit: {type: integer}
        total_count: {type: integer}
    Reading:
      type: object
      properties:
        mapping: {type: string, description: "The name of a registered or ready one"}
        mapping_yaml: {type: string}
        encoding: {type: string}
        repair: {type: array, items: {type: string}}
        max_rejects: {type: integer}
    Request:
      type: object
      allOf: [{$ref: "#/components/schemas/Reading"}]
      required: [source]
      properties:
        source: {type: string, description: "A path or URL under sources.allow, or an upload"}
        feed: {type: string, description: "In the place of a mapping"}
        frozen: {type: boolean, description: "Fail if the source would change the feed's tables"}
        record: {type: array, items: {type: string}}
        key: {type: array, items: {type: string}}
        category: {type: string}
        sets: {type: boolean}
        sync: {type: boolean}
        undo_on_failure: {type: boolean}
        force: {type: boolean}
    Job:
      type: object
      properties:
        job: {type: string}
        state: {enum: [queued, running, done, failed, cancelled, held]}
        records: {type: integer}
        created: {type: integer}
        updated: {type: integer}
        unchanged: {type: integer}
        superseded: {type: integer}
        deleted: {type: integer}
        rejected: {type: integer}
        error: {type: string}
        waiting: {type: string, description: "Whom the job waits for, before it can alter a table"}
        source: {type: string}
        mapping_yaml: {type: string, description: "Not in a list"}
        submitted: {type: string, format: date-time}
        finished: {type: [string, "null"], format: date-time}
        folder_id: {type: [integer, "null"]}
        replay_of: {type: [string, "null"]}
        undo_of: {type: string}
        undone_by: {type: string}
        remarks: {type: array, items: {type: string}, description: "Warnings and repairs, but not in a list"}
        parts: {type: array, items: {type: string}, description: "The jobs of a folder or archive, but not in a list"}
    Differences:
      type: object
      additionalProperties: {type: object, required: [old, new]}
    Change:
      type: object
      required: [change, category, key, attributes]
      properties:
        change: {enum: [updated, deleted, created]}
        category: {type: [string, "null"]}
        key: {type: [string, "null"]}
        node: {type: integer, description: Only if it has no key}
        attributes: {$ref: "#/components/schemas/Differences"}
        properties: {$ref: "#/components/schemas/Differences"}
        changed_since: {type: boolean, description: Some values of this new node may be those of a later change}
    ChangedTable:
      type: object
      required: [table, created, updated, deleted, columns]
      properties:
        table: {type: string}
        created: {type: integer}
        updated: {type: integer}
        deleted: {type: integer}
        columns: {type: object, additionalProperties: {type: integer}}
    DryRun:
      type: object
      required: [dry_run, source, state, records, created, updated, unchanged, superseded, deleted, rejected, alterations, tables, changes]
      properties:
        job: {type: "null"}
        dry_run: {const: true}
        source: {type: string}
        state: {enum: [done, failed, held]}
        records: {type: integer}
        created: {type: integer}
        updated: {type: integer}
        unchanged: {type: integer}
        superseded: {type: integer}
        deleted: {type: integer}
        rejected: {type: integer}
        error: {type: string}
        alterations: {type: array, items: {type: string}}
        tables: {type: array, items: {$ref: "#/components/schemas/ChangedTable"}}
        changes: {type: array, items: {$ref: "#/components/schemas/Change"}}
    Feed:
      type: object
      properties:
        name: {type: string}
        tables:
          type: array
          items:
            type: object
            properties:
              table: {type: string, description: "As SQL"}
              category: {type: string}
              role: {enum: [document, group, record, set]}
              path: {type: string}
              parent: {type: [string, "null"]}
              joins: {type: object, description: "For each of its columns that joins, the parent's"}
              columns: {type: integer}
              rows: {type: integer}
              exact: {type: boolean, description: "False if rows is an estimate"}
        changes:
          type: array
          items:
            type: object
            properties:
              number: {type: integer}
              job: {type: string}
              made: {type: string, format: date-time}
              notes: {type: array, items: {type: string}}
        mapping: {type: string}
    FeedInList:
      type: object
      properties:
        name: {type: string}
        tables: {type: integer}
        documents: {type: integer}
        changed: {type: string, format: date-time}
    Reject:
      type: object
      properties:
        source: {type: string}
        line: {type: integer}
        column: {type: integer}
        message: {type: string}
        xml: {type: [string, "null"]}
    Upload:
      type: object
      properties:
        source: {type: string}
        sha256: {type: string}
        size: {type: integer}
    Inferred:
      type: object
      properties:
        yaml: {type: string}
        remarks: {type: array, items: {type: string}}
    Preview:
      type: object
      properties:
        records: {type: array, items: {type: object}, description: "As spillway preview prints them"}
        remarks: {type: array, items: {type: string}}
        error: {type: [string, "null"]}
    Mapping:
      type: object
      properties:
        name: {type: string}
        ready: {type: boolean}
        added: {type: [string, "null"], format: date-time}
        yaml: {type: string, description: "Not in a list"}
    Node:
      type: object
      properties:
        id: {type: integer}
        parent_id: {type: integer}
        subtype: {type: integer}
        type: {type: string}
        name: {type: [string, "null"]}
        collection: {type: [string, "null"]}
        key: {type: [string, "null"]}
        description: {type: [string, "null"]}
        created: {type: string, format: date-time}
        modified: {type: string, format: date-time}
        url: {type: [string, "null"]}
        original_id: {type: [integer, "null"]}
        version: {type: [integer, "null"]}
        children: {type: integer}
        job: {type: [string, "null"]}
        line: {type: [integer, "null"]}
        edited: {type: [string, "null"], format: date-time}
        path: {type: string, description: "Like the rest, not in a list"}
        categories: {type: object}
        extended_data: {type: object}
        versions: {type: array, items: {type: object}}
        revision: {type: string}
    NodeEdit:
      type: object
      properties:
        name: {type: [string, "null"]}
        description: {type: [string, "null"]}
        url: {type: string}
        original_id: {type: integer}
        created: {type: string, format: date-time}
        modified: {type: string, format: date-time}
        extended_data: {type: object, description: "Replaces all of it"}
        extended_data_patch: {type: object, description: "Sets some keys, and null removes one"}
        categories: {type: object, description: "Values by category and attribute, and null removes a category"}
        file: {type: string, description: "The source of an upload, for a new version"}
        mime_type: {type: string}
        revision: {type: string, description: "Makes it fail if the node has changed since"}
    NewNode:
      type: object
      allOf: [{$ref: "#/components/schemas/NodeEdit"}]
      properties:
        parent_id: {type: integer, description: "By default the root"}
        type: {$ref: "#/components/schemas/Subtype"}
    Target:
      type: object
      required: [parent_id]
      properties:
        parent_id: {type: integer}
        name: {type: string}
    Deleted:
      type: object
      properties:
        id: {type: integer}
        deleted: {type: integer}
    Version:
      type: object
      properties:
        version: {type: integer}
        created: {type: string, format: date-time}
        file_name: {type: [string, "null"]}
        mime_type: {type: [string, "null"]}
        content: {type: [object, "null"]}
    Category:
      type: object
      properties:
        id: {type: integer}
        name: {type: string}
        schema: {type: string}
        table: {type: string}
        extended_data_indexes: {type: array, items: {type: string}, description: "The indexed paths; / is all of it"}
        attributes: {type: array, items: {type: object}}
    Hit:
      type: object
      properties:
        id: {type: integer}
        key: {type: [string, "null"]}
        name: {type: [string, "null"]}
        path: {type: string}
        attribute: {type: string}
        value: {type: string}
        matches: {type: array, items: {type: object}}
    NewSchedule:
      type: object
      allOf: [{$ref: "#/components/schemas/Request"}]
      required: [name, cron]
      properties:
        name: {type: string}
        cron: {type: string}
        zone: {type: string, description: "By default UTC"}
        keep_going: {type: boolean}
        max_changed: {type: [number, string], description: A file that would change more than this percentage of the records is held}
        replace: {type: boolean}
    Schedule:
      type: object
      properties:
        name: {type: string}
        source: {type: string}
        cron: {type: string}
        zone: {type: string}
        sync: {type: boolean}
        keep_going: {type: boolean}
        undo_on_failure: {type: boolean}
        max_changed: {type: [string, "null"]}
        paused: {type: boolean}
        next: {type: [string, "null"], format: date-time}
        last: {type: [object, "null"], description: "Its last run"}
    Run:
      type: object
      properties:
        started: {type: string, format: date-time}
        state: {enum: [running, done, failed]}
        jobs: {type: integer}
        rejected: {type: integer}
        error: {type: [string, "null"]}
    Setting:
      type: object
      properties:
        key: {type: string}
        value: {type: string, description: "With any secret hidden"}
        origin: {enum: [flag, environment, file, cluster, default]}
        variable: {type: string}
        default: {type: string}
        help: {type: string}
        expected: {type: string}
        choices: {type: array, items: {type: string}}
        secret: {type: boolean}
        editable: {type: boolean}
        for_cluster: {type: boolean, description: Whether it can be stored for all processes}
        awaits_restart: {type: boolean}
