package dev.spillway.cli.command;

import dev.spillway.cli.wiring.Stores;
import dev.spillway.common.failure.Failure;
import dev.spillway.common.failure.Phrases;
import dev.spillway.common.failure.Suggestion;
import dev.spillway.ingest.mapping.Mapping;
import dev.spillway.ingest.mapping.MappingReader;
import dev.spillway.ingest.mapping.ReadyMappings;
import dev.spillway.xml.option.Repair;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that name a mapping and say how XML is read. */
class MappingOptions {
  @Option(
      names = "--mapping",
      paramLabel = "FILE|NAME",
      description = "A mapping's file, or pubmed, marcxml, osm, mediawiki or rss.")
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
  long maxRejects = 1000;

  /** Checks the options, and reads the mapping if one is named. */
  Optional<Mapping> check(Stores stores) {
    if (maxRejects < 0) {
      throw Failure.usage("--max-rejects cannot be negative");
    }
    charset();
    repairKinds();
    return Optional.ofNullable(mappingFile).map(file -> mapping(file, stores));
  }

  @Nullable Charset charset() {
    try {
      return encoding == null ? null : Charset.forName(encoding);
    } catch (IllegalArgumentException e) {
      throw Failure.usage(
          "--encoding: Java knows no encoding "
              + Phrases.quote(String.valueOf(encoding))
              + "\nCommon ones are UTF-8, UTF-16, windows-1252, ISO-8859-1 and Shift_JIS.");
    }
  }

  Set<Repair> repairKinds() {
    List<String> labels = Arrays.stream(Repair.values()).map(Repair::label).toList();
    return repairs.stream()
        .map(
            label ->
                Repair.ofLabel(label.strip())
                    .orElseThrow(
                        () ->
                            Failure.usage(
                                "--repair: there is no repair "
                                    + Phrases.quote(label)
                                    + "\n"
                                    + Suggestion.offer(label, labels))))
        .collect(Collectors.toSet());
  }

  /** A file outranks a ready mapping of its name. */
  private static Mapping mapping(Path file, Stores stores) {
    String name = file.toString();
    if (Files.isRegularFile(file) || !name.matches("[\\w-]+")) {
      return MappingReader.read(file, stores.catalogs());
    }
    return ReadyMappings.find(name)
        .orElseThrow(
            () ->
                Failure.usage(
                    "--mapping: "
                        + name
                        + " is neither a file nor a ready mapping\n"
                        + Suggestion.offer(name, ReadyMappings.NAMES)));
  }
}
