package dev.spillway.ingest.cluster;

import static java.util.Objects.requireNonNull;

import dev.spillway.common.failure.Failure;
import dev.spillway.common.message.JobListed;
import dev.spillway.common.message.JobRef;
import dev.spillway.common.message.Ticket;
import dev.spillway.common.topic.Kafka;
import dev.spillway.ingest.job.JobPlanner;
import dev.spillway.ingest.request.IngestTopic;
import dev.spillway.ingest.request.JobRequest;
import dev.spillway.ingest.send.RowsChannel;
import dev.spillway.ingest.source.Locations;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/**
 * Turns a request for a folder, a pattern or an archive into a job for each source in it. Each of
 * those messages names its parent, so a task that is done again finds them and adds only the rest.
 */
final class Expansion {
  private static final int AT_ONCE = 500;

  private final Ticket parent;
  private final JobRequest request;
  private final Kafka kafka;
  private final JobLookup lookup;
  private final RunningTask running;

  Expansion(Ticket parent, JobRequest request, Kafka kafka, JobLookup lookup, RunningTask running) {
    this.parent = parent;
    this.request = request;
    this.kafka = kafka;
    this.lookup = lookup;
    this.running = running;
  }

  void submit(List<String> locations, RowsChannel channel) {
    String source = Locations.shown(request.source());
    if (locations.isEmpty()) {
      throw Failure.input(source + ": there is no source in it");
    } else if (request.sync() != JobRequest.Sync.NO) {
      throw Failure.input(
          source
              + ": on the ingest topic, \"sync\" takes one file\nFor several, use spillway load --sync or a schedule.");
    }
    IngestTopic topic = new IngestTopic(kafka);
    Map<String, Ticket> parts = topic.partsOf(parent);
    List<String> rest =
        locations.stream().filter(location -> !parts.containsKey(location)).toList();
    int inTurn = filesInTurn();
    Map<String, JobRequest> requests =
        request.forEach(locations).stream()
            .collect(Collectors.toMap(JobRequest::source, each -> each, (first, again) -> first));
    for (int from = 0; from < rest.size(); from += AT_ONCE) {
      running.check();
      List<String> some = rest.subList(from, Math.min(rest.size(), from + AT_ONCE));
      Iterator<Ticket> placed =
          topic
              .submitParts(
                  parent,
                  List.copyOf(parts.values()),
                  some.stream().map(location -> requireNonNull(requests.get(location))).toList(),
                  inTurn)
              .iterator();
      some.forEach(location -> parts.put(location, placed.next()));
    }
    channel.send(new JobListed(JobRef.unplanned(parent, source), List.copyOf(parts.values())));
  }

  private int filesInTurn() {
    try {
      return JobPlanner.filesInTurnForWorkers(lookup.mapping(request), request);
    } catch (Failure eachJobSaysWhy) {
      return 0;
    }
  }
}
