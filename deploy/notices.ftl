Spillway is under the Apache License 2.0, whose text is in LICENSE.

The libraries in lib are unchanged, and each is under its own licence, as listed below. A jar's own
licence and notice files, where it has them, are in its META-INF. The source of each is at its address.

The jar of embedded-postgres-binaries holds PostgreSQL, which is under the PostgreSQL License
(https://www.postgresql.org/about/licence/), and the libraries that it is linked with, under theirs.
<#list dependencyMap as entry>
<#assign library = entry.getKey()/>

${library.groupId}:${library.artifactId} ${library.version}
  ${entry.getValue()?join("; ")}
<#if library.url??>
  ${library.url}
</#if>
</#list>
