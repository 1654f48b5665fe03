package dev.spillway.ingest.job;

import dev.spillway.common.failure.Phrases;
import dev.spillway.common.message.CategoryTypes;
import dev.spillway.common.message.Findings;
import dev.spillway.common.message.JobRules;
import dev.spillway.common.message.Ticket;
import dev.spillway.common.row.Attribute;
import dev.spillway.common.row.RecordKind;
import dev.spillway.common.settings.KnownSettings;
import dev.spillway.common.settings.Settings;
import dev.spillway.ingest.infer.StoredTypes;
import dev.spillway.ingest.mapping.Field;
import dev.spillway.ingest.mapping.Mapping;
import dev.spillway.ingest.mapping.ParsedMappings;
import dev.spillway.ingest.mapping.RecordMapping;
import dev.spillway.ingest.request.JobRequest;
import dev.spillway.ingest.source.Source;
import dev.spillway.ingest.split.Reading;
import dev.spillway.xml.option.ReadOptions;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;

/**
 * Decides how a source is loaded, for a process that runs the job itself and for the workers alike.
 */
public final class JobPlanner {
  /** So many of the first files give the types that the later ones take for their empty fields. */
  private static final int INFERRED_IN_TURN = 20;

  /** A source that has been studied, and only lacks the number of partitions for a plan. */
  public record Draft(
      String location, Reading reading, SourceAnalysis analysis, JobRules rules, long splitSize) {
    public FrozenPlan freeze(int partitions) {
      return FrozenPlan.of(location, reading, analysis, rules, splitSize, partitions);
    }
  }

  private final Settings settings;
  private final Supplier<ReadOptions> own;
  private final ParsedMappings mappings;
  private final StoredTypes stored;
  private final FeedStudy.Memories feeds;

  /** Takes the process's own limits, catalogs and temp files. */
  public JobPlanner(
      Settings settings,
      Supplier<ReadOptions> own,
      ParsedMappings mappings,
      StoredTypes stored,
      FeedStudy.Memories feeds) {
    this.feeds = feeds;
    this.settings = settings;
    this.own = own;
    this.mappings = mappings;
    this.stored = stored;
  }

  /**
   * Of the files of one command or folder, how many of the first must each have ended before any
   * later one is planned. All take turns if they can set different attributes of one key, or name
   * each other's nodes as parents, so that their counts and warnings are those of one after the
   * other.
   */
  public static int filesInTurn(Optional<Mapping> given, JobRequest request) {
    if (request.feed() != null) {
      return 1; // It makes the tables for all.
    } else if (given.isEmpty()) {
      return request.hints().key().isEmpty() ? INFERRED_IN_TURN : Integer.MAX_VALUE;
    }
    boolean hasParents =
        given.get().kinds().stream().anyMatch(kind -> kind.sets(RecordKind.NodeProperty.PARENT));
    return hasParents || given.get().needsDocumentOrder() ? Integer.MAX_VALUE : 0;
  }

  /**
   * The same for the workers, whose jobs may overtake each other. Files that can meet at a key and
   * keep a history take turns too, so that each finds the values of the one before.
   */
  public static int filesInTurnForWorkers(Optional<Mapping> given, JobRequest request) {
    boolean keepsKeyedHistory =
        given.map(Mapping::keepsHistoryOfKeys).orElse(!request.hints().key().isEmpty());
    return keepsKeyedHistory || request.caution().undoOnFailure()
        ? Integer.MAX_VALUE
        : filesInTurn(given, request);
  }

  /**
   * Reads as much of a source as its plan needs.
   *
   * @param location what the plan keeps, to find the source again
   */
  public Draft study(
      String location,
      Source source,
      Optional<Mapping> given,
      JobRequest request,
      SourceAnalysis.Passes passes) {
    Reading reading = Reading.of(source, own.get(), request.encoding(), request.repairs());
    SourceAnalysis analysis =
        SourceAnalysis.of(
            reading,
            given,
            request.hints(),
            stored,
            settings.threads(KnownSettings.WORKER_THREADS),
            passes);
    mappings.keep(analysis.mapping());
    return new Draft(
        location,
        reading,
        analysis,
        request.rules(settings),
        settings.get(KnownSettings.SPLIT_SIZE));
  }

  /** Begins the study of a request's sources for its feed. */
  public FeedStudy studyFeed(JobRequest request) {
    return new FeedStudy(
        request, own.get(), settings.threads(KnownSettings.WORKER_THREADS), mappings, feeds);
  }

  /** Plans one source of such a study, for the feed as it is now. */
  public Draft draft(
      String location, FeedStudy study, FeedStudy.Scanned source, JobRequest request) {
    return new Draft(
        location,
        source.reading(),
        study.analysisOf(source),
        request.rules(settings),
        settings.get(KnownSettings.SPLIT_SIZE));
  }

  /** The job that goes by a plan. Fails if the source has changed since. */
  public Job job(FrozenPlan plan, Ticket ticket, Source source) {
    return withDoubts(
        plan.job(ticket, mappings.read(plan.mapping()), plan.reading(source, own.get())));
  }

  /** The job of a source that has only just been studied. */
  public Job job(Draft draft, Ticket ticket, int partitions) {
    return withDoubts(
        draft.freeze(partitions).job(ticket, draft.analysis().mapping(), draft.reading()));
  }

  private Job withDoubts(Job job) {
    Map<String, Long> warnings = new HashMap<>();
    if (job.started().inferred()) {
      for (RecordMapping kind : job.mapping().records()) {
        stored
            .of(kind.category())
            .flatMap(types -> unlike(kind, types))
            .ifPresent(text -> warnings.put(Findings.WARNING + text, 1L));
      }
    }
    return job.doubting(new Findings(null, warnings));
  }

  /** Two unrelated feeds can both call their records "item". */
  private static Optional<String> unlike(RecordMapping kind, CategoryTypes category) {
    List<Attribute> present =
        kind.fields().stream()
            .filter(field -> !field.is(Field.Option.OPTIONAL))
            .map(Field::attribute)
            .toList();
    long shared =
        present.stream().filter(attribute -> category.of("", attribute.name()).isPresent()).count();
    return 2 * shared >= Math.min(present.size(), category.types().size())
        ? Optional.empty()
        : Optional.of(
            "the category %s exists, and has only %d of these records' %s\nIf they are something else, load them with --category."
                .formatted(kind.category(), shared, Phrases.count(present.size(), "attribute")));
  }
}
