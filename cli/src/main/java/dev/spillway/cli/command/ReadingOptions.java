package dev.spillway.cli.command;

import dev.spillway.cli.output.Progress;
import dev.spillway.cli.output.Terminal;
import dev.spillway.cli.wiring.Stores;
import dev.spillway.common.failure.Failure;
import dev.spillway.common.failure.Phrases;
import dev.spillway.common.failure.Suggestion;
import dev.spillway.ingest.infer.Hints;
import dev.spillway.ingest.infer.Inference;
import dev.spillway.ingest.infer.StoredTypes;
import dev.spillway.ingest.mapping.Mapping;
import dev.spillway.ingest.mapping.MappingReader;
import dev.spillway.ingest.mapping.ReadyMappings;
import dev.spillway.ingest.plan.Reading;
import dev.spillway.ingest.source.FileSource;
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

/** The options that say how a source is read and mapped. */
final class ReadingOptions {
  @Option(
      names = "--mapping",
      paramLabel = "FILE|NAME",
      description =
          "A mapping's file, or pubmed, marcxml, osm, mediawiki or rss. Without one, it is inferred.")
  @Nullable Path mappingFile;

  @Option(
      names = "--record",
      paramLabel = "PATH",
      description = "Infer the mapping for these records, such as /catalog/product. Repeatable.")
  List<String> records = new ArrayList<>();

  @Option(
      names = "--key",
      paramLabel = "PATH",
      description = "The key of the inferred records, such as @sku. Repeat it for a composite key.")
  List<String> key = new ArrayList<>();

  @Option(
      names = "--category",
      paramLabel = "NAME",
      description = "The category of the inferred records.")
  @Nullable String category;

  @Option(
      names = "--sets",
      description = "Infer repeating groups as sets, with tables of their own.")
  boolean sets;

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
    if (mappingFile != null && (!records.isEmpty() || !key.isEmpty() || category != null || sets)) {
      throw Failure.usage(
          "--record, --key, --category and --sets steer inference, so they do not go with --mapping\nPut them into the mapping.");
    } else if (maxRejects < 0) {
      throw Failure.usage("--max-rejects cannot be negative");
    } else if (category != null && category.isBlank()) {
      throw Failure.usage("--category needs a name");
    }
    hints(Long.MAX_VALUE);
    charset();
    repairKinds();
    return Optional.ofNullable(mappingFile).map(file -> mapping(file, stores));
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

  /** Looks at a source, and fails unless it can be read. */
  Reading reading(String source, Stores stores) {
    return stores.reading(FileSource.of(source, Path.of(source)), charset(), repairKinds());
  }

  /** Infers a mapping from the whole source. */
  Mapping infer(Reading reading, StoredTypes stored, Terminal terminal) {
    return study(reading, Long.MAX_VALUE, stored, terminal).mapping();
  }

  /** Infers a mapping from so many records at most. */
  Inference.Result study(Reading reading, long sample, StoredTypes stored, Terminal terminal) {
    Progress progress =
        new Progress(terminal, "Inferring", reading.source().size() * (records.isEmpty() ? 2 : 1));
    return new Inference(reading, hints(sample), stored, progress::advance).infer();
  }

  private Hints hints(long sample) {
    return new Hints(records, key, category, sets, sample);
  }

  private @Nullable Charset charset() {
    try {
      return encoding == null ? null : Charset.forName(encoding);
    } catch (IllegalArgumentException e) {
      throw Failure.usage(
          "--encoding: Java knows no encoding "
              + Phrases.quote(String.valueOf(encoding))
              + "\nCommon ones are UTF-8, UTF-16, windows-1252, ISO-8859-1 and Shift_JIS.");
    }
  }

  private Set<Repair> repairKinds() {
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
}
