package dev.spillway.ingest.cluster;

import static java.util.Objects.requireNonNullElse;

import dev.spillway.common.failure.Failure;
import dev.spillway.common.failure.Phrases;
import dev.spillway.common.message.Envelope;
import dev.spillway.common.message.Findings;
import dev.spillway.common.message.Fragments;
import dev.spillway.common.task.StoredSplits;
import dev.spillway.common.task.Task;
import dev.spillway.common.topic.ControlTopic;
import dev.spillway.common.topic.Topic;
import dev.spillway.common.value.Bytes;
import dev.spillway.ingest.job.Destination;
import dev.spillway.ingest.job.FeedStudy;
import dev.spillway.ingest.job.FrozenPlan;
import dev.spillway.ingest.job.Job;
import dev.spillway.ingest.job.SourceAnalysis;
import dev.spillway.ingest.job.SourceSplit;
import dev.spillway.ingest.mapping.Mapping;
import dev.spillway.ingest.request.BucketEvent;
import dev.spillway.ingest.request.FeedRequest;
import dev.spillway.ingest.request.JobRequest;
import dev.spillway.ingest.request.Requests;
import dev.spillway.ingest.request.Routes;
import dev.spillway.ingest.source.Locations;
import dev.spillway.ingest.source.MessageSource;
import dev.spillway.ingest.source.Rereadable;
import dev.spillway.ingest.source.Source;
import dev.spillway.ingest.source.find.Found;
import dev.spillway.ingest.source.find.Sources;
import dev.spillway.ingest.split.Split;
import dev.spillway.ingest.split.Splitter;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.event.Level;

/**
 * Does a {@link Task.Plan}: freezes the job's plan, unless it has one, and publishes its splits.
 */
final class Planning {
  /**
   * A source up to this size is worked by its planner, and leaves no trace on the control topic.
   */
  private static final long SMALL = 1 << 20;

  /** A small source that takes this long was well compressed, and is treated as large after all. */
  private static final Duration SLOW = Duration.ofSeconds(3);

  private static final Logger LOG = LoggerFactory.getLogger(Planning.class);

  private final Task.Plan task;
  private final OpenTask open;
  private final RunningTask running;
  private final WorkerContext context;
  private final JobLookup lookup;
  private final ControlTopic control;
  private final long slowFrom = System.nanoTime() + SLOW.toNanos();
  private boolean planned;
  private Findings doubts = Findings.NONE;

  Planning(
      Task.Plan task,
      OpenTask open,
      RunningTask running,
      WorkerContext context,
      JobLookup lookup,
      ControlTopic control) {
    this.task = task;
    this.open = open;
    this.running = running;
    this.context = context;
    this.lookup = lookup;
    this.control = control;
    this.planned = task.stored() != null;
  }

  /** Whether a failure now is one of the job's plan, and not just of an attempt to make one. */
  boolean isPlanned() {
    return planned;
  }

  /** Returns false, having only looked, if the source is large and the task must queue as such. */
  boolean run(Destination to) {
    Envelope message = lookup.request(task);
    // A request that has waited with others takes what they learnt, which is a second old at most.
    control.catchUpTo(open.readAt);
    Optional<BucketEvent> event = BucketEvent.in(message);
    if (event.isPresent()) {
      return run(event.get().objects(), message, to);
    }
    JobRequest request = Requests.read(message);
    request.caution().checkForWorkers();
    String location = request.source();
    if (location.isEmpty()) {
      return run(request, new MessageSource(messageName(), message.value()), true, to);
    }
    Sources all = context.sources();
    Optional<List<Found>> files = all.list(location, LOG::info);
    if (files.isPresent()) {
      running.begin();
      return expand(
          request,
          files.get().stream().flatMap(file -> all.jobsOf(file, LOG::info).stream()).toList(),
          to);
    }
    return runOrUnpack(request, all.open(location, Locations.shown(location)), to);
  }

  /** An object's key is never a pattern. */
  private boolean run(List<BucketEvent.NewObject> objects, Envelope message, Destination to) {
    Sources all = context.sources();
    if (objects.size() != 1) {
      running.begin();
      return expand(
          Requests.plain(messageName(), message),
          objects.stream().map(object -> EventObjects.locate(all, object)).toList(),
          to);
    }
    JobRequest request = Requests.plain("", message);
    Source source = EventObjects.open(all, objects.get(0));
    doubts = EventObjects.doubtsOf(objects.get(0), source);
    return runOrUnpack(request.withSource(source.location()), source, to);
  }

  private boolean runOrUnpack(JobRequest request, Source opened, Destination to) {
    try (Source source = new Rereadable(opened)) {
      if (!Sources.isArchive(source)) {
        return run(
            new Routes(context.settings()).apply(request), source, source.size() <= SMALL, to);
      }
      running.begin();
      List<Source> members = context.sources().unpacked(source, LOG::info);
      members.forEach(Source::close);
      return expand(request, members.stream().map(Source::location).toList(), to);
    }
  }

  private boolean expand(JobRequest request, List<String> locations, Destination to) {
    JobRequest routed = new Routes(context.settings()).apply(request, locations);
    new Expansion(task.ticket(), routed, context.kafka(), lookup, running)
        .submit(locations, to.channel());
    return true;
  }

  private String messageName() {
    return Requests.nameOf(context.kafka().topic(Topic.INGEST), task.ticket().offset());
  }

  private boolean run(JobRequest request, Source source, boolean small, Destination to) {
    if (!small && open.size == 0) {
      open.size = source.size();
      if (!source.isCopy()) {
        return false;
      }
    }
    running.begin();
    FrozenPlan plan =
        task.stored() != null
            ? new FrozenPlan(task.earlier())
            : small
                ? freeze(request, source)
                : listedPlan().orElseGet(() -> freeze(request, source));
    if (!small) {
      list(plan.bytes());
      planned = true;
    }
    Job job = lookup.planner().job(plan, task.ticket(), source).doubting(doubts);
    to.channel().send(job.started());
    planned = true;
    if (task.stored() == null && job.started().feedChange().length() > 0) {
      return true; // An indexer changes the feed when the job's turn has come, and then asks for
      // its rows.
    }
    Splitter.Result result;
    try (Handover handover = new Handover(context.kafka())) {
      result =
          job.publish(
              work -> small ? workHere(job, work, to) : publish(job, work, handover, to),
              stored(),
              to);
    }
    to.channel().send(job.planned(result));
    LOG.atLevel(small ? Level.DEBUG : Level.INFO)
        .log("planned {} in {}", source.name(), Phrases.count(result.splits(), "split"));
    return true;
  }

  /**
   * The plan that an earlier planner froze. Without one the job is listed, so that it can be
   * stopped.
   */
  private Optional<FrozenPlan> listedPlan() {
    Bytes listed = control.catchUp().get(ControlTopic.Shelf.PLAN, task.key()).orElse(Bytes.EMPTY);
    list(listed);
    return listed.length() == 0 ? Optional.empty() : Optional.of(new FrozenPlan(listed));
  }

  private void list(Bytes plan) {
    running.check();
    if (!control.catchUp().get(ControlTopic.Shelf.PLAN, task.key()).equals(Optional.of(plan))) {
      control.put(ControlTopic.Shelf.PLAN, task.key(), plan);
      control.catchUp();
    }
    running.jobIsListed();
  }

  private FrozenPlan freeze(JobRequest request, Source source) {
    String location = request.source().isEmpty() ? source.location() : request.source();
    SourceAnalysis.Passes passes = (activity, total) -> bytes -> check();
    int partitions = context.kafka().topic(Topic.ROWS).partitions();
    FeedRequest feed = request.feed();
    if (feed != null) {
      FeedStudy study = lookup.planner().studyFeed(request);
      FeedStudy.Scanned scanned = study.add(source, true, passes);
      feed.fellows().forEach(fellow -> addFellow(study, fellow, passes));
      return lookup.planner().draft(location, study, scanned, request).freeze(partitions);
    }
    Optional<Mapping> given =
        Optional.of(task.earlier())
            .filter(bytes -> bytes.length() > 0)
            .map(FrozenPlan::new)
            .filter(earlier -> !earlier.inferred())
            .map(earlier -> lookup.read(earlier.mapping()))
            .or(() -> lookup.mapping(request));
    return lookup.planner().study(location, source, given, request, passes).freeze(partitions);
  }

  private void addFellow(FeedStudy study, String location, SourceAnalysis.Passes passes) {
    try (Source fellow = context.sources().open(location, Locations.shown(location))) {
      study.add(fellow, false, passes);
    } catch (Failure itsOwnJobSaysWhy) {
      LOG.debug("{} has no say in its feed", Locations.shown(location));
    }
  }

  private boolean publish(Job job, SourceSplit work, Handover handover, Destination to) {
    int number = work.split().number();
    if (number >= running.sent()
        && stored(work) != StoredSplits.ALL
        && !handOn(job, work, handover)) {
      workHere(job, work, to);
    }
    work.split().release();
    running.pause(() -> number + 1L);
    return true;
  }

  /** Returns false if the split is better worked here. */
  private boolean handOn(Job job, SourceSplit work, Handover handover) {
    Split split = work.split();
    boolean carries = split.carried() != null;
    // Another worker would have to make a copy of its own.
    if (work.reading().source().isCopy()
        || !split.canTravel()
        || (carries && !handover.hasRoom())) {
      return false;
    }
    Task.Split part =
        new Task.Split(
            task.ticket(),
            job.ref().plan(),
            split.number(),
            job.splits().size(),
            stored(work),
            split.toBytes());
    if (part.split().length() > Fragments.LARGEST) {
      return false; // It has a long DOCTYPE, or bytes that pack badly.
    }
    running.outbox().send(part);
    if (carries) {
      handover.sent(part);
      running.letJournalShrink();
    }
    return true;
  }

  private boolean workHere(Job job, SourceSplit work, Destination to) {
    if (stored(work) != StoredSplits.ALL) {
      job.work(
          work,
          stored(work),
          to,
          batcher -> {
            check();
            return true;
          },
          bytes -> {});
    }
    work.split().release();
    return true;
  }

  private void check() {
    if (open.size == 0 && System.nanoTime() - slowFrom > 0) {
      open.size = 16 * SMALL;
    }
    if (open.size > 0 && !running.isJobListed()) {
      list(Bytes.EMPTY);
    }
    running.check();
  }

  private long stored(SourceSplit work) {
    return stored().of(work.split().number());
  }

  private StoredSplits stored() {
    return requireNonNullElse(task.stored(), StoredSplits.NONE);
  }
}
