package dev.spillway.ingest.cluster;

import dev.spillway.common.failure.Failure;
import dev.spillway.common.message.JobListed;
import dev.spillway.common.message.JobRef;
import dev.spillway.common.message.Ticket;
import dev.spillway.common.topic.Kafka;
import dev.spillway.ingest.request.IngestTopic;
import dev.spillway.ingest.request.JobRequest;
import dev.spillway.ingest.send.RowsChannel;
import dev.spillway.ingest.source.Locations;
import java.util.Iterator;
import java.util.List;
import java.util.Map;

/**
 * Turns a request for a folder, a pattern or an archive into a job for each source in it. Each of
 * those messages names its parent, so a task that is done again finds them and adds only the rest.
 */
final class Expansion {
  private static final int AT_ONCE = 500;

  private final Ticket parent;
  private final JobRequest request;
  private final Kafka kafka;
  private final RunningTask shift;

  Expansion(Ticket parent, JobRequest request, Kafka kafka, RunningTask shift) {
    this.parent = parent;
    this.request = request;
    this.kafka = kafka;
    this.shift = shift;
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
    for (int from = 0; from < rest.size(); from += AT_ONCE) {
      shift.check();
      List<String> some = rest.subList(from, Math.min(rest.size(), from + AT_ONCE));
      Iterator<Ticket> placed =
          topic.submitParts(parent, some.stream().map(request::withSource).toList()).iterator();
      some.forEach(location -> parts.put(location, placed.next()));
    }
    channel.send(new JobListed(JobRef.unplanned(parent, source), List.copyOf(parts.values())));
  }
}
