package dev.spillway.ingest.job;

import static java.util.Objects.requireNonNull;

import dev.spillway.common.failure.Failure;
import dev.spillway.common.failure.Phrases;
import dev.spillway.common.value.Bytes;
import dev.spillway.ingest.census.Census;
import dev.spillway.ingest.feed.FeedInference;
import dev.spillway.ingest.infer.Declarations;
import dev.spillway.ingest.mapping.PackedSchema;
import dev.spillway.ingest.mapping.ParsedMappings;
import dev.spillway.ingest.request.FeedRequest;
import dev.spillway.ingest.request.JobRequest;
import dev.spillway.ingest.source.Rereadable;
import dev.spillway.ingest.source.Source;
import dev.spillway.ingest.split.Reading;
import dev.spillway.xml.option.ReadOptions;
import dev.spillway.xml.option.Repair;
import java.io.IOException;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The sources of one command, which are inferred together. Each is read once, however often its
 * feed changes before it is loaded.
 */
public final class FeedStudy {
  /** What the feeds remember; no bytes for one that does not exist. */
  @FunctionalInterface
  public interface Memories {
    Bytes of(String feed);
  }

  /** A source that has had its say. */
  public record Scanned(
      Reading reading,
      String root,
      String contentHash,
      Optional<String> cutShort,
      SourceAnalysis.Passes passes) {}

  private record Counted(Census census, int sources) {}

  private final JobRequest request;
  private final FeedRequest feed;
  private final ReadOptions own;
  private final int threads;
  private final ParsedMappings mappings;
  private final Memories memories;
  private final FeedInference atFirst;
  private final SortedMap<String, Counted> byRoot = new TreeMap<>();

  /** The last growth, and the memory that it started from. */
  private FeedInference.@Nullable Grown grown;

  private Bytes grownFrom = Bytes.EMPTY;
  private String root = "";

  /** Takes a request for a feed, and the process's own options. */
  public FeedStudy(
      JobRequest request,
      ReadOptions own,
      int threads,
      ParsedMappings mappings,
      Memories memories) {
    this.request = request;
    this.feed = requireNonNull(request.feed());
    this.own = own;
    this.threads = threads;
    this.mappings = mappings;
    this.memories = memories;
    this.atFirst = new FeedInference(feed.name(), memories.of(feed.name()));
  }

  /** Those of the request, and those that the feed remembers. */
  public Set<Repair> repairs() {
    return Stream.concat(request.repairs().stream(), atFirst.repairs().stream())
        .collect(Collectors.toSet());
  }

  /** Reads a source; {@code toLoad} if it is also to be hashed. */
  public Scanned add(Source source, boolean toLoad, SourceAnalysis.Passes passes) {
    Reading reading = Reading.of(source, own, request.encoding(), repairs());
    Rereadable.expect(source, own.tempFiles());
    try (Hashing hashing = new Hashing(reading, toLoad)) {
      Census census =
          Census.of(reading, atFirst.groups(), threads, passes.begin("Inferring", source.size()));
      if (census.root().isEmpty()) {
        throw Failure.input(
            census
                .failure()
                .orElse(
                    source.name()
                        + ": its root element cannot be read\nSee why with "
                        + Phrases.command("check " + Phrases.argument(source.name()))
                        + "."));
      }
      Scanned scanned =
          new Scanned(
              reading,
              census.root(),
              toLoad ? hashing.result(passes) : "",
              census.failure(),
              passes);
      add(census);
      return scanned;
    }
  }

  /** Reads the rejects of a job of the feed. */
  public void addRejects(List<SourceSplit> rejects) {
    if (atFirst.root().isEmpty()) {
      throw Failure.input("the feed " + feed.name() + " has been dropped");
    }
    Census census =
        Census.ofRejects(
            rejects.stream().map(work -> Map.entry(work.reading(), work.split())).toList(),
            atFirst.mapping(mappings));
    byRoot.put(atFirst.root(), new Counted(census, 1));
  }

  /**
   * The feed as it is now, grown by all the sources that have its root. A new feed takes the
   * commonest root.
   */
  public FeedInference.Grown grown() {
    Bytes memory = memories.of(feed.name());
    FeedInference.Grown last = grown;
    if (last != null && memory.equals(grownFrom)) {
      return last;
    }
    FeedInference now = new FeedInference(feed.name(), memory);
    root =
        !now.root().isEmpty()
            ? now.root()
            : Collections.max(
                    byRoot.entrySet(), Comparator.comparingInt(entry -> entry.getValue().sources()))
                .getKey();
    Counted sources = byRoot.get(root);
    grown =
        grow(
            now,
            sources == null
                ? Census.ofRejects(List.of(), now.mapping(mappings))
                : sources.census());
    grownFrom = memory;
    return grown;
  }

  private FeedInference.Grown grow(FeedInference now, Census census) {
    FeedInference.Wishes wishes =
        new FeedInference.Wishes(
            request.hints().key(),
            request.hints().records(),
            request.repairs(),
            schema(),
            feed.frozen());
    try {
      return now.grow(census, wishes, mappings);
    } catch (Failure failure) {
      if (census.damaged() == 0 || failure.blame() != Failure.Blame.INPUT) {
        throw failure;
      }
      throw Failure.input(
          Failure.reason(failure)
              + "\nThe cause may be "
              + Phrases.count(census.damaged(), "malformed element")
              + ", which inference could not read. See the faults with "
              + Phrases.command("check FILE")
              + ", and correct them or give a --repair.");
    }
  }

  /** The same for one of them, which fails if it is not of the feed. */
  public SourceAnalysis analysisOf(Scanned source) {
    FeedInference.Grown now = grown();
    if (!source.root().equals(root)) {
      throw Failure.input(
          source.reading().source().name()
              + " is not of the feed "
              + feed.name()
              + ": its root element is <"
              + source.root()
              + ">, and the feed's is <"
              + root
              + ">\nLoad it into another feed.");
    }
    return new SourceAnalysis(
        now.mapping(),
        false,
        source.contentHash(),
        Frame.of(source.reading(), now.mapping(), source.passes()),
        now);
  }

  private void add(Census census) {
    grown = null;
    byRoot.merge(
        census.root(),
        new Counted(census, 1),
        (earlier, later) -> {
          earlier.census().add(later.census());
          return new Counted(earlier.census(), earlier.sources() + 1);
        });
  }

  private @Nullable Declarations schema() {
    try {
      PackedSchema.Unpacked files =
          feed.schema().length() == 0 ? null : PackedSchema.open(feed.schema());
      return files == null ? null : new Declarations(files.first(), files.others());
    } catch (IOException e) {
      throw Failure.input("cannot read the schema: " + Failure.reason(e));
    }
  }
}
