package dev.spillway.cli.command;

import dev.spillway.cli.wiring.Invocation;
import dev.spillway.cli.wiring.Stores;
import dev.spillway.common.failure.Failure;
import dev.spillway.common.failure.Suggestion;
import dev.spillway.common.settings.KnownSettings;
import dev.spillway.embedded.kafka.EmbeddedKafka;
import dev.spillway.ingest.mapping.Mapping;
import dev.spillway.ingest.mapping.MappingReader;
import dev.spillway.ingest.mapping.MappingText;
import dev.spillway.ingest.mapping.ReadyMappings;
import dev.spillway.ingest.request.JobRequest;
import dev.spillway.xml.option.Repair;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that name a mapping and say how XML is read. */
class MappingOptions {
  @Option(
      names = "--mapping",
      paramLabel = "FILE|NAME",
      description =
          "A mapping's file, a registered one's name, or pubmed, marcxml, osm, mediawiki, rss, content-server-export or object-importer.")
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
      description = "Mend and count: ampersands, control-chars, html-entities.")
  List<String> repairs = new ArrayList<>();

  @Option(
      names = "--max-rejects",
      paramLabel = "N",
      description = "Fail past this many rejects (default: 1000).")
  long maxRejects = JobRequest.USUAL_MAX_REJECTS;

  /**
   * Checks the options, and reads the mapping if one is named.
   *
   * @param forJob whether Kafka is needed anyway, so that a registered mapping can outrank a ready
   *     one
   */
  Optional<Mapping> check(Invocation invocation, Stores stores, boolean forJob)
      throws IOException, InterruptedException {
    if (maxRejects < 0) {
      throw Failure.usage("--max-rejects cannot be negative");
    }
    charset();
    repairKinds();
    if (mappingFile == null) {
      return Optional.empty();
    }
    String name = mappingFile.toString();
    if (!namesMapping()) {
      return Optional.of(MappingReader.read(mappingFile, stores.catalogs()));
    }
    return Optional.of(MappingReader.parse(name, named(name, invocation, forJob)));
  }

  /** Whether the mapping is given by its name, and not as a file. */
  boolean namesMapping() {
    return mappingFile != null
        && !Files.isRegularFile(mappingFile)
        && !mappingFile.toString().matches("(?is).*(/.*|\\.(ya?ml|json))");
  }

  @Nullable Charset charset() {
    return encoding == null ? null : JobRequest.encoding("--encoding", encoding);
  }

  Set<Repair> repairKinds() {
    return JobRequest.repairs("--repair", repairs);
  }

  private static MappingText named(String name, Invocation invocation, boolean forJob)
      throws IOException, InterruptedException {
    Optional<MappingText> ready = ReadyMappings.text(name);
    boolean mayBeRegistered =
        !invocation.settings().get(KnownSettings.KAFKA_BOOTSTRAP_SERVERS).isEmpty()
            || EmbeddedKafka.hasData(invocation.home());
    if (mayBeRegistered && (forJob || ready.isEmpty())) {
      return invocation.registry().require(name);
    }
    return ready.orElseThrow(
        () ->
            Failure.usage(
                "--mapping: "
                    + name
                    + " is neither a file nor a ready mapping\n"
                    + Suggestion.offer(name, ReadyMappings.NAMES)));
  }
}
