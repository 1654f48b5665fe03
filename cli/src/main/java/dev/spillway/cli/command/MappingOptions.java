package dev.spillway.cli.command;

import dev.spillway.cli.process.Invocation;
import dev.spillway.common.failure.Failure;
import dev.spillway.engine.context.Mappings;
import dev.spillway.ingest.infer.Hints;
import dev.spillway.ingest.mapping.MappingText;
import dev.spillway.ingest.request.Caution;
import dev.spillway.ingest.request.JobRequest;
import dev.spillway.xml.option.Repair;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that name a mapping and say how XML is read. */
class MappingOptions {
  @Option(
      names = "--mapping",
      paramLabel = "FILE|NAME",
      description =
          "A mapping's file, a registered one's name, or pubmed, marcxml, osm, mediawiki, rss, atom, content-server-export or object-importer.")
  @Nullable Path mappingFile;

  @Option(
      names = "--encoding",
      paramLabel = "NAME",
      description = "The source's real encoding, whatever it declares.")
  @Nullable String encoding;

  @Option(
      names = "--repair",
      paramLabel = "KIND",
      split = ",",
      description =
          "Mend and count: ampersands, control-chars, html-entities, surrogates, prefixes, doctype.")
  List<String> repairs = new ArrayList<>();

  @Option(
      names = "--max-rejects",
      paramLabel = "N",
      description = "Fail past this many rejects (default: 1000).")
  long maxRejects = JobRequest.USUAL_MAX_REJECTS;

  /**
   * Checks the options, reads any mapping, and returns a request with no source.
   *
   * @param forJob see {@link Mappings#find}
   */
  JobRequest request(Invocation invocation, Hints hints, boolean forJob) {
    if (maxRejects < 0) {
      throw Failure.usage("--max-rejects cannot be negative");
    }
    Charset charset = encoding == null ? null : JobRequest.encoding("--encoding", encoding);
    Set<Repair> kinds = JobRequest.repairs("--repair", repairs);
    MappingText mapping =
        mappingFile == null
            ? null
            : invocation.engine().mappings().find(mappingFile, forJob).asText();
    return new JobRequest(
        "",
        "",
        mapping,
        hints,
        charset,
        kinds,
        maxRejects,
        JobRequest.Sync.NO,
        "",
        null,
        Caution.NONE);
  }

  /** Whether the mapping is given by its name, and not as a file. */
  boolean namesMapping() {
    return mappingFile != null && Mappings.isName(mappingFile);
  }
}
