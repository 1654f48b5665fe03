package dev.spillway.cli.wiring;

import dev.spillway.common.blob.BlobRef;
import dev.spillway.common.failure.Failure;
import dev.spillway.common.home.Home;
import dev.spillway.common.message.Ticket;
import dev.spillway.common.task.Task;
import dev.spillway.common.topic.Kafka;
import dev.spillway.common.topic.Outbox;
import dev.spillway.common.value.Bytes;
import dev.spillway.console.schedule.Feeds;
import dev.spillway.console.schedule.ScheduleBook;
import dev.spillway.indexer.schedule.Schedule;
import dev.spillway.ingest.request.IngestTopic;
import dev.spillway.ingest.request.JobRequest;
import dev.spillway.ingest.request.RequestJson;
import dev.spillway.ingest.source.FileSource;
import dev.spillway.ingest.source.Locations;
import dev.spillway.ingest.source.find.Found;
import dev.spillway.ingest.source.find.LocalFiles;
import dev.spillway.ingest.source.find.Sources;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Finds a schedule's files under the allow list, and hands their jobs to the workers. */
public final class ScheduleFeeds implements Feeds {
  private static final Logger LOG = LoggerFactory.getLogger(ScheduleFeeds.class);

  private final Sources sources;
  private final Kafka kafka;

  ScheduleFeeds(Sources sources, Kafka kafka) {
    this.sources = sources;
    this.kafka = kafka;
  }

  /** A schedule's source as other processes find it. */
  public static String lasting(String given, Home home) throws IOException {
    if (given.isBlank()
        || given.equals(Locations.STANDARD_INPUT)
        || given.startsWith(BlobRef.SCHEME)) {
      throw Failure.usage("a schedule's source is a path or a URL");
    }
    String source =
        Locations.isUrl(given)
            ? Locations.withoutSecret(given)
            : FileSource.absolute(Locations.pathOf(given)).toString();
    if (source.matches(
        Pattern.quote(home.inbox().toString()) + "(/[^/]*[*?\\[{].*|/[^/]*\\.[^/]*|/?)")) {
      throw Failure.usage(
          "up takes the files in "
              + home.inbox()
              + " itself, and moves them\nGive the schedule a folder inside it, or any other in sources.allow.");
    }
    return source;
  }

  public static ScheduleBook.Standing standing(JobRequest request) {
    return new ScheduleBook.Standing(
        request.source(), RequestJson.write(request), request.sync() != JobRequest.Sync.NO);
  }

  @Override
  public List<Feeds.File> list(String source) {

    return sources.versions(source, LOG::debug).stream()
        .map(
            found ->
                new Feeds.File(
                    found.location(),
                    Locations.shown(found.location()),
                    found.version(),
                    found.mayGrow()))
        .toList();
  }

  @Override
  public Set<Feeds.File> beingWritten(List<Feeds.File> files) {
    Map<Path, Feeds.File> local =
        files.stream()
            .filter(file -> !Locations.isRemote(file.location()))
            .collect(Collectors.toMap(file -> Locations.pathOf(file.location()), file -> file));
    return LocalFiles.beingWritten(local.keySet()).stream()
        .map(local::get)
        .collect(Collectors.toSet());
  }

  @Override
  public List<Feeds.File> partsOf(Feeds.File file) {
    return sources
        .jobsOf(new Found(file.location(), file.name(), file.version()), LOG::debug)
        .stream()
        .map(
            location ->
                new Feeds.File(location, Locations.shown(location), file.version(), file.mayGrow()))
        .toList();
  }

  @Override
  public Ticket claim(Schedule schedule, Feeds.File file, Optional<String> syncSince) {
    JobRequest request = RequestJson.read(schedule.request(), "").withSource(file.location());
    return new IngestTopic(kafka)
        .claim(
            List.of(
                request.withSync(
                    syncSince.isPresent() ? request.sync() : JobRequest.Sync.NO,
                    syncSince.orElse(""))))
        .get(0);
  }

  @Override
  public void start(Ticket job) {
    Outbox.sendAndWait(kafka, new Task.Plan(job, null, Bytes.EMPTY, null));
  }
}
